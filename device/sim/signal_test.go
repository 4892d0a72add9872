package sim_test

import (
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"gonum.org/v1/gonum/dsp/fourier"
	"gonum.org/v1/gonum/dsp/window"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/device/sim"
)

// powers returns the power from lo to hi Hz, in µV², in each second of the first
// channel.
func powers(rec *device.Recording, lo, hi int) []float64 {
	const hammingPower = 0.3974
	n := int(rec.Channels[0].Rate)
	fft := fourier.NewFFT(n)
	var p []float64
	for x := rec.Samples[0]; len(x) >= n; x = x[n:] {
		var sum float64
		for _, c := range fft.Coefficients(nil, window.Hamming(slices.Clone(x[:n])))[lo : hi+1] {
			sum += real(c)*real(c) + imag(c)*imag(c)
		}
		p = append(p, 2*sum/hammingPower/float64(n*n))
	}
	return p
}

func rms(rec *device.Recording, lo, hi int) float64 {
	return math.Sqrt(stat.Mean(powers(rec, lo, hi), nil))
}

func TestSpectrumIsLifelikeAtEveryRate(t *testing.T) {
	for _, rate := range []float64{100, 256, 1000} {
		rec := record(t, sim.Settings{Rate: rate, Channels: []string{"O2"}, Muscle: sim.Off, Dropouts: sim.Off,
			Script: []sim.Phase{{Duration: 200}, {Duration: 200, Eyelid: sim.Held, Closure: 1}}})
		open, closed := rec.Slice(0, 200), rec.Slice(200, 400)
		t.Logf("%v Hz: open theta %.1f, alpha %.1f, beta %.1f; closed alpha %.1f", rate,
			rms(open, 4, 7), rms(open, 8, 12), rms(open, 13, 29), rms(closed, 8, 12))
		// The figures are medians at O2 in the PhysioNet motor imagery recordings.
		assert.InEpsilon(t, 8.6, rms(open, 4, 7), 0.2, "theta at %v Hz", rate)
		assert.InEpsilon(t, 8.7, rms(open, 8, 12), 0.2, "open alpha at %v Hz", rate)
		assert.InEpsilon(t, 9.0, rms(open, 13, 29), 0.2, "beta at %v Hz", rate)
		assert.InEpsilon(t, 16.6, rms(closed, 8, 12), 0.25, "closed alpha at %v Hz", rate)
	}
}

func TestOneSecondOfAlphaIsOftenWrong(t *testing.T) {
	var accuracies []float64
	for seed := range uint64(25) {
		rec := clean(t, sim.NewPerson(seed), sim.Calibration(), "O2")
		share := powers(rec, 8, 12)
		floats.Div(share, powers(rec, 4, 30))
		threshold, right := stat.Mean(share, nil), 0.0
		for second, x := range share {
			if (x > threshold) == (second/15%2 == 1) {
				right++
			}
		}
		accuracies = append(accuracies, right/float64(len(share)))
	}
	t.Logf("accuracy: least %.2f, median %.2f, most %.2f", slices.Min(accuracies), median(accuracies), slices.Max(accuracies))
	assert.InDelta(t, 0.825, median(accuracies), 0.075)
}

func TestPeopleDiffer(t *testing.T) {
	var frequencies []float64
	var weak int
	for seed := range uint64(1200) {
		p := sim.NewPerson(seed)
		_, err := sim.New(sim.Settings{Person: p, Channels: []string{"ECD"}})
		assert.NoError(t, err)
		frequencies = append(frequencies, p.AlphaFrequency)
		if p.Alpha < 5 {
			weak++
		}
	}
	assert.InDelta(t, 100, weak, 30)
	assert.InDelta(t, 0.6, stat.StdDev(frequencies, nil), 0.1)

	rec := clean(t, sim.Person{AlphaFrequency: 8}, sim.Calibration(), "O2")
	assert.Greater(t, rms(rec, 8, 8), 2*rms(rec, 11, 11))
}

func TestAlphaGrowsWithClosureAndFades(t *testing.T) {
	script := append(sim.Graded(100), sim.Phase{Duration: 100, Eyelid: sim.Held, Closure: 1, Faded: true})
	rec := clean(t, sim.Person{}, script, "O2")
	var alpha []float64
	for start := 0.0; start < 600; start += 100 {
		alpha = append(alpha, rms(rec.Slice(start, start+100), 8, 12))
	}
	assert.IsIncreasing(t, alpha[:5])
	assert.Less(t, alpha[5], alpha[0])
}

// response returns the mean of a channel from 0.15 to 0.35 s after the labels of
// one name.
func response(rec *device.Recording, channel int, name string) float64 {
	var x []float64
	for _, l := range named(rec, name) {
		x = append(x, rec.Slice(l.Onset+0.15, l.Onset+0.35).Samples[channel]...)
	}
	return stat.Mean(x, nil)
}

func TestEyePotentials(t *testing.T) {
	rec := clean(t, sim.Person{}, sim.Cues(40), "Fp1", "VEOG", "O2")
	assert.InDelta(t, 150, response(rec, 0, "closed"), 40)
	assert.InDelta(t, -150, response(rec, 0, "open"), 40)
	assert.Greater(t, response(rec, 1, "closed"), 220.0)
	assert.InDelta(t, 0, response(rec, 2, "closed"), 10)

	rec = clean(t, sim.Person{}, sim.GazeTrials(40), "C3", "C4", "HEOG")
	for name, rightwards := range map[string]bool{
		"center-to-right": true, "left-to-center": true, "center-to-left": false, "right-to-center": false,
	} {
		strong, weak, heog := response(rec, 0, name), response(rec, 1, name), response(rec, 2, name)
		if rightwards {
			strong, weak, heog = weak, strong, -heog
		}
		assert.InDelta(t, 50, strong, 15, name)
		assert.InDelta(t, -15, weak, 10, name)
		assert.Less(t, heog, -150.0, name)
	}
}

func TestDrowsinessSlowsEEGAndSteadiesBreath(t *testing.T) {
	const seconds = 400
	rec := clean(t, sim.Person{}, sim.Levels(seconds), "Pz-Oz", "Resp")
	var slowing, pace, steadiness []float64
	for level := range 6 {
		part := rec.Slice(float64(level*seconds), float64((level+1)*seconds))
		slowing = append(slowing, rms(part, 1, 7)/rms(part, 23, 35))
		x := part.Samples[1]
		lag := func(k int) float64 { return stat.Correlation(x[k:], x[:len(x)-k], nil) }
		pace, steadiness = append(pace, math.Acos(lag(1))), append(steadiness, max(lag(3), lag(4), lag(5)))
	}
	assert.IsIncreasing(t, slowing)
	assert.IsDecreasing(t, []float64{pace[0], pace[2], pace[5]})
	assert.IsIncreasing(t, []float64{steadiness[0], steadiness[3], steadiness[5]})
}

func TestHumAndMuscle(t *testing.T) {
	s := sim.Settings{Channels: []string{"O2"}, Mains: 60, Muscle: sim.Off, Dropouts: sim.Off, Script: sim.Calibration()}
	quiet := record(t, s)
	assert.Greater(t, rms(quiet, 60, 60), 2*rms(quiet, 50, 50))
	assert.Empty(t, named(quiet, "artefact", "dropout"))

	s.Muscle = 5
	noisy := record(t, s)
	floats.Sub(noisy.Samples[0], quiet.Samples[0])
	bursts := named(noisy, "artefact")
	assert.NotEmpty(t, bursts)
	for _, l := range bursts {
		x := noisy.Slice(l.Onset, l.End()).Samples[0]
		assert.Greater(t, stat.StdDev(x, nil), 5.0)
		clear(x)
	}
	assert.Zero(t, floats.Norm(noisy.Samples[0], 1), "noise outside the labelled spans")
}
