package edf

import (
	"math"
	"slices"
	"strings"

	"github.com/vigil/vigil/device"
)

// A headset holds the signals in which Emotiv's exports say how far their EEG
// can be trusted. It is empty for other files.
type headset struct {
	electrodes   []electrode
	interpolated int // channel that is not zero where a lost packet was filled in, or -1
}

// An electrode pairs a channel with that of its contact quality, 0 for none.
type electrode struct{ channel, quality int }

// findHeadset recognises an Emotiv export by its contact quality signals. Such
// a file gives every signal the unit uV, so the auxiliary ones lose it.
func findHeadset(channels []device.Channel) headset {
	index := make(map[string]int, len(channels))
	for i, c := range slices.Backward(channels) {
		index[strings.ToUpper(c.Label)] = i
	}
	h := headset{interpolated: -1}
	for i, c := range channels {
		if q, ok := index["CQ_"+strings.ToUpper(c.Label)]; ok && !c.Aux {
			h.electrodes = append(h.electrodes, electrode{i, q})
		}
	}
	if len(h.electrodes) == 0 {
		return h
	}
	if i, ok := index["INTERPOLATED"]; ok {
		h.interpolated = i
	}
	for i := range channels {
		if channels[i].Aux {
			channels[i].Unit = ""
		}
	}
	return h
}

// apply marks the electrodes of b that have no contact, replaces interpolated
// samples with NaN and returns how many instants that took.
func (h *headset) apply(b *device.Block) (lost int) {
	// Scaling can leave a zero slightly off.
	set := func(x float64) bool { return !(math.Abs(x) < 0.25) }
	for _, e := range h.electrodes {
		b.NoContact[e.channel] = !slices.ContainsFunc(b.Samples[e.quality], set)
	}
	if h.interpolated < 0 {
		return 0
	}
	flags := b.Samples[h.interpolated]
	for i, flag := range flags {
		if !(flag >= 0.25) {
			continue
		}
		struck := 0
		for _, e := range h.electrodes {
			if x := b.Samples[e.channel]; len(x) == len(flags) {
				x[i], struck = math.NaN(), 1
			}
		}
		lost += struck
	}
	return lost
}
