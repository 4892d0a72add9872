package rhythm

import (
	_ "embed"
	"encoding/json"
	"errors"
	"math"
	"sync"

	"github.com/vigil/vigil/internal/vec"
)

// A Population describes people in general, for use without calibration.
type Population struct {
	Credit string `json:"credit"`
	Single *Index `json:"single"` // for one occipital lead
	Pair   *Index `json:"pair"`   // for a left and a right one, and their difference

	// Cap, if there is one, is for the [CapLeads].
	Cap *Index `json:"cap,omitempty"`
}

// CapLeads are the eight electrodes of OpenBCI's usual layout, which any fuller cap
// has too. They are right and left in turn.
var CapLeads = [...]string{"O2", "O1", "Fp2", "Fp1", "P8", "P7", "C4", "C3"}

// An Index measures how far the alpha peak stands out of the spectrum, whatever
// the amplifier's gain and tilt. Its unit is the usual variation from one step to
// the next, and its zero the median person's open eyes.
type Index struct {
	Weights []float64    `json:"weights"`
	Offset  float64      `json:"offset"`
	Levels  [][2]float64 `json:"levels"` // each person's mean, open and closed

	once    sync.Once
	wearers wearers
}

//go:embed population.json
var populationJSON []byte

// Builtin returns the population that is built into vigil. To rebuild it, see
// command refit.
var Builtin = sync.OnceValue(func() *Population {
	p := new(Population)
	if err := json.Unmarshal(populationJSON, p); err != nil {
		panic("rhythm: the embedded population is damaged: " + err.Error())
	}
	return p
})

// Check reports whether a population read from a file can be used.
func (p *Population) Check() error {
	for i, x := range []*Index{p.Single, p.Pair, p.Cap} {
		if i == 2 && x == nil {
			break
		}
		if x == nil || len(x.Weights) != shapes[i]*shapeSize || len(x.Levels) > 10000 || len(x.candidates().candidates) == 0 {
			return errors.New("the population is incomplete")
		}
		if err := moderate("the population", x.Weights, []float64{x.Offset}); err != nil {
			return err
		}
	}
	return nil
}

// flanks are the bands against which the peak is measured.
var flanks = [...]band{{2, 5}, {5, 8}, {8, 14}, {14, 18}, {18, 24}, {24, 32}, {32, 40}}

// shapeSize is the number of features of one shape: the flanks, and the peak.
const shapeSize = len(flanks) + 1

// shapes is the number of shapes in the features of each index of a population.
var shapes = [...]int{1, 2, 8}

// shape appends the log powers of the mean of the given spectra to dst.
func shape(dst []float64, spectra ...*spectrum) []float64 {
	power := func(b band) float64 {
		var sum float64
		for _, s := range spectra {
			sum += s.power(b)
		}
		return sum/float64(len(spectra)) + 1e-9
	}
	for _, b := range flanks {
		dst = append(dst, math.Log(power(b)))
	}
	var peak float64
	for lo := 8; lo < 12; lo++ {
		peak = max(peak, power(band{lo, lo + 2}))
	}
	return append(dst, math.Log(peak))
}

// single appends the features of Population.Single to dst.
func single(dst []float64, l *lead) []float64 { return shape(dst, &l.now, &l.before) }

// difference returns the spectra of a against b, now and before.
func difference(a, b *lead) (d [2]spectrum) {
	for i := range a.now {
		d[0][i], d[1][i] = a.now[i]-b.now[i], a.before[i]-b.before[i]
	}
	return d
}

// pair appends the features of Population.Pair to dst.
func pair(dst []float64, a, b *lead) []float64 {
	d := difference(a, b)
	return shape(shape(dst, &a.now, &a.before, &b.now, &b.before), &d[0], &d[1])
}

// whole appends the features of Population.Cap to dst. They are all of differences,
// across the head and along it, so the amplifier's reference does not matter.
func whole(dst []float64, leads []*lead) []float64 {
	const occipital, frontal, parietal, central = 0, 2, 4, 6
	for i := 0; i < len(CapLeads); i += 2 {
		d := difference(leads[i], leads[i+1])
		dst = shape(dst, &d[0], &d[1])
	}
	for _, p := range [...][2]int{{occipital, parietal}, {occipital, central}, {occipital, frontal}, {frontal, central}} {
		right, left := difference(leads[p[0]], leads[p[1]]), difference(leads[p[0]+1], leads[p[1]+1])
		dst = shape(dst, &right[0], &right[1], &left[0], &left[1])
	}
	return dst
}

// value returns the index of a step's features.
func (x *Index) value(features []float64) float64 {
	return saturate(vec.Dot(x.Weights, features) - x.Offset)
}

// saturate compresses high values of the index. Strong alpha waxes and wanes by
// more than weak alpha comes and goes, and must not look like two states.
func saturate(v float64) float64 {
	const ceiling = 5
	return max(-ceiling, min(v, ceiling*math.Tanh(max(v, 0)/ceiling)))
}
