package testkit

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/dsp/fourier"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/vigil/vigil/detect"
	"github.com/vigil/vigil/device"
)

// A Spoiler changes part of one channel in place.
type Spoiler func(x []float64, rate float64, rng *rand.Rand)

// Spoil returns r with the named channels, or all of them, spoilt from start to end.
func Spoil(r *device.Recording, start, end float64, spoil Spoiler, labels ...string) *device.Recording {
	spoilt := *r
	spoilt.Samples = slices.Clone(r.Samples)
	for c, ch := range r.Channels {
		if labels == nil && ch.Rate >= 64 || slices.ContainsFunc(labels, func(l string) bool { return device.Find(r.Channels, l) == c }) {
			x := slices.Clone(r.Samples[c])
			spoil(x[int(start*ch.Rate):int(min(end*ch.Rate, float64(len(x))))], ch.Rate, rand.New(rand.NewPCG(uint64(c), uint64(len(x)))))
			spoilt.Samples[c] = x
		}
	}
	return &spoilt
}

// Noise replaces a signal by noise of so many µV, whose power falls as 1/f to the exponent.
func Noise(size, exponent float64) Spoiler {
	return func(x []float64, rate float64, rng *rand.Rand) {
		n := 1 << int(math.Ceil(math.Log2(float64(len(x)))))
		bins := make([]complex128, n/2+1)
		for k := 1; k < len(bins); k++ {
			gain := math.Pow(max(float64(k)*rate/float64(n), 0.3), -exponent/2)
			bins[k] = complex(gain*rng.NormFloat64(), gain*rng.NormFloat64())
		}
		copy(x, fourier.NewFFT(n).Sequence(nil, bins))
		floats.Scale(size/stat.StdDev(x, nil), x)
	}
}

// Added adds what s makes of a signal to it.
func Added(s Spoiler) Spoiler {
	return func(x []float64, rate float64, rng *rand.Rand) {
		y := slices.Clone(x)
		s(y, rate, rng)
		floats.Add(x, y)
	}
}

// Hum adds a sine of so many µV.
func Hum(size, freq float64) Spoiler {
	return func(x []float64, rate float64, _ *rand.Rand) {
		for i := range x {
			x[i] += size * math.Sin(2*math.Pi*freq*float64(i)/rate+1)
		}
	}
}

func frozen(seconds float64) Spoiler {
	return func(x []float64, rate float64, _ *rand.Rand) {
		for i := range x {
			x[i] = x[i%int(seconds*rate)]
		}
	}
}

// heart replaces a signal by an ECG of 1 mV, with an uneven pulse.
func heart(x []float64, rate float64, rng *rand.Rand) {
	Noise(8, 1)(x, rate, rng)
	for beat := 0; beat < int(float64(len(x))/rate/0.85)+1; beat++ {
		at := 0.85*float64(beat) + 0.05*math.Sin(float64(beat))
		for i := max(0, int((at-0.4)*rate)); i < min(len(x), int((at+0.5)*rate)); i++ {
			wave := func(centre, width, height float64) float64 {
				u := (float64(i)/rate - at - centre) / width
				return height * math.Exp(-u*u/2)
			}
			x[i] += wave(-0.17, 0.025, 120) + wave(0, 0.012, 1000) + wave(0.03, 0.01, -200) + wave(0.25, 0.05, 250)
		}
	}
}

// DeadSensors returns the faults that leave samples in order but without EEG in them: those
// that show on one lead, and if paired those that take two to be sure of.
func DeadSensors(paired bool) map[string]Spoiler {
	all := map[string]Spoiler{
		"a frozen packet": frozen(0.1), "a frozen second": frozen(1), "a frozen buffer": frozen(3.5), "the heart": heart,
		"100 times too large": func(x []float64, _ float64, _ *rand.Rand) { floats.Scale(100, x) },
	}
	if !paired {
		return all
	}
	for exponent, colour := range []string{"white", "pink", "brown"} {
		for _, size := range []float64{5, 30, 100} {
			all[fmt.Sprintf("%s noise of %g µV", colour, size)] = Noise(size, float64(exponent))
		}
	}
	all["hum over noise"] = func(x []float64, rate float64, rng *rand.Rand) {
		Noise(10, 1)(x, rate, rng)
		Hum(500, 50)(x, rate, rng)
	}
	return all
}

// deadSensors checks those faults with the simulator's whole cap, of which the detector uses
// what it will.
func (s suite) deadSensors(t *testing.T) {
	const start, end = 15.3, 33
	session, within := s.Session, 10.0
	if slices.Contains(session.Channels, "Pz-Oz") {
		within = 12 // bipolar pairs have no coherence to lose, and wait for the witnesses' verdict
	}
	if session.Channels != nil {
		session.Channels = slices.Clone(session.Channels)
		for _, label := range []string{"O1", "O2", "Fp1", "Fp2", "C3", "C4"} {
			if !slices.Contains(session.Channels, label) {
				session.Channels = append(session.Channels, label)
			}
		}
	}
	r := Record(t, session).Slice(0, 45+s.Patience)
	for name, spoil := range DeadSensors(true) {
		t.Run(name, func(t *testing.T) {
			requireUnknown(t, s.run(t, Spoil(r, start, end, spoil)), start, end, within, within+s.Patience)
		})
	}
}

// strongHum checks that good EEG under 2 mV of hum is used.
func (s suite) strongHum(t *testing.T) {
	for _, freq := range []float64{50.03, 59.95} {
		events := s.run(t, Spoil(s.rec, 0, math.Inf(1), Hum(2000*math.Sqrt2, freq)))
		require.False(t, slices.ContainsFunc(events, func(e detect.Event) bool { return e.Kind == detect.Unknown && e.Time > 2 }), "%g Hz: %v", freq, events)
		const start = 0.1 // of the score, for the seconds that the notch takes to settle
		require.GreaterOrEqual(t, s.Score(s.rec.Labels, events), s.Least-start, "%g Hz", freq)
	}
}
