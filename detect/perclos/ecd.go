package perclos

import (
	"fmt"
	"math"
)

// A Group is a range of the degree of eyelid closure.
type Group int

// The groups, each a fifth of the range. Only FullyClosed counts as closed.
const (
	FullyOpen Group = iota
	SlightlyClosed
	HalfClosed
	AlmostClosed
	FullyClosed
)

// GroupOf returns the group of an ECD on 0..1, and -1 for NaN.
func GroupOf(ecd float64) Group {
	if math.IsNaN(ecd) {
		return -1
	}
	g := FullyOpen
	for _, limit := range groupLimits {
		if ecd >= limit {
			g++
		}
	}
	return g
}

var groupNames = [...]string{"fully-open", "slightly-closed", "half-closed", "almost-closed", "fully-closed"}

// String returns a name such as "half-closed", which training accepts as a label.
func (g Group) String() string {
	if g < FullyOpen || g > FullyClosed {
		return fmt.Sprintf("Group(%d)", int(g))
	}
	return groupNames[g]
}

// RemoveBlinks takes the blinks out of a reference ECD on 0..1, sampled at rate Hz:
// a run at 0.9 or more that lasts at most 0.4 s takes the value before it. A run
// at either end is kept, since its length is not known.
//
// The result is stored in dst, which is allocated if nil and may be ecd itself.
// RemoveBlinks panics if dst has another length than ecd.
func RemoveBlinks(dst, ecd []float64, rate float64) []float64 {
	if dst == nil {
		dst = make([]float64, len(ecd))
	}
	if len(dst) != len(ecd) {
		panic("perclos: dst and ecd differ in length")
	}
	copy(dst, ecd)
	start := 0
	for i, v := range dst {
		if v >= blinkECD {
			continue
		}
		if start > 0 && float64(i-start) <= blinkSeconds*rate {
			for j := start; j < i; j++ {
				dst[j] = dst[start-1]
			}
		}
		start = i + 1
	}
	return dst
}
