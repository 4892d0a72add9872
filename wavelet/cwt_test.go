package wavelet

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/floats"
)

func noise(n int, seed uint64) []float64 {
	rng := rand.New(rand.NewPCG(seed, 1))
	return sampled(n, func(float64) float64 { return rng.NormFloat64() })
}

// sampled returns f(0), f(1) and so on.
func sampled(n int, f func(t float64) float64) []float64 {
	x := make([]float64, n)
	for i := range x {
		x[i] = f(float64(i))
	}
	return x
}

func tone(n int, hz, rate float64) []float64 {
	return sampled(n, func(t float64) float64 { return math.Cos(2 * math.Pi * hz * t / rate) })
}

func mustCWT(t require.TestingT, n int, s CWTSettings) *CWT {
	c, err := NewCWT(n, s)
	require.NoError(t, err)
	return c
}

// A stretched table of the wavelet would show here as ripple.
func TestCWTOfImpulseIsTheWavelet(t *testing.T) {
	x := make([]float64, 1000)
	x[500] = 1
	for _, a := range []float64{2.5, 25, 333.3} {
		morlet := mustCWT(t, len(x), CWTSettings{Bandwidth: 2, Center: 5 / (2 * math.Pi), Scales: []float64{a}})
		requireClose(t, sampled(len(x), func(b float64) float64 {
			u := (500 - b) / a
			return math.Exp(-u*u/2) * math.Cos(5*u) / math.Sqrt(2*math.Pi*a)
		}), morlet.Real(nil, x), 1e-13)

		hat := mustCWT(t, len(x), CWTSettings{Shape: MexicanHat, Scales: []float64{a}})
		requireClose(t, sampled(len(x), func(b float64) float64 {
			u := (500 - b) / a
			return 2 / math.Sqrt(3*a) / math.Pow(math.Pi, 0.25) * (1 - u*u) * math.Exp(-u*u/2)
		}), hat.Real(nil, x), 1e-12)
	}
}

func TestMorletCWTOfTone(t *testing.T) {
	const n, rate, hz = 10000, 250, 10.0
	s, err := Continuous(tone(n, hz, rate), CWTSettings{Frequencies: []float64{40, 1, 8, 10, 12}, Rate: rate, Mode: Periodic})
	require.NoError(t, err)
	require.Equal(t, []float64{6.25, 250, 31.25, 25, 250.0 / 12}, s.Scales)
	spectrum := func(f float64) float64 { return math.Exp(-1.5 * math.Pi * math.Pi * (f - 1) * (f - 1)) }
	for row, a := range s.Scales {
		var worst float64
		for b, got := range s.Coefficients[row] {
			phase := 2 * math.Pi * hz * float64(b) / rate
			want := cmplx.Rect(math.Sqrt(a)/2*spectrum(a*hz/rate), phase) + cmplx.Rect(math.Sqrt(a)/2*spectrum(-a*hz/rate), -phase)
			worst = max(worst, cmplx.Abs(want-got))
		}
		require.Less(t, worst, agreement, "scale %v", a)
	}
}

func TestHaarCWTOfStep(t *testing.T) {
	const n, edge = 2100, 1030 // the response straddles two blocks
	x := slices.Repeat([]float64{4000}, n)
	floats.AddConst(1, x[edge:])
	scales := append(floats.Span(make([]float64, 32), 1, 32), 0.128, 2.56, 77.7)
	w := mustCWT(t, n, CWTSettings{Shape: Haar, Scales: scales, Mode: Constant}).Real(nil, x)
	for row, a := range scales {
		want := sampled(n, func(b float64) float64 { return -max(0, a/2-math.Abs(b-edge)) / math.Sqrt(a) })
		requireClose(t, want, w[row*n:][:n], agreement)
	}
}

func TestHaarCWTHoldsTheDWT(t *testing.T) {
	x := noise(64, 1)
	d, err := Decompose(x, Settings{Levels: 4})
	require.NoError(t, err)
	for _, b := range d.Bands[1:] {
		a := 1 << b.Level
		w := mustCWT(t, len(x), CWTSettings{Shape: Haar, Scales: []float64{float64(a)}}).Real(nil, x)
		for i, want := range b.Of(d.Coefficients) {
			require.InDelta(t, want, w[i*a+a/2], agreement)
		}
	}
}

// weight returns what sample b+lag contributes to coefficient b.
func weight(m mother, lag int, a float64) complex128 {
	if m.shape != Haar {
		return cmplx.Conj(m.at(lag, a))
	}
	overlap := func(lo, hi float64) float64 { return max(0, min(hi, float64(lag+1))-max(lo, float64(lag))) }
	return complex((overlap(-a/2, 0)-overlap(0, a/2))/math.Sqrt(a), 0)
}

func TestCWTIsItsDefinition(t *testing.T) {
	scales := []float64{13.5, 2.1, 3}
	for shape := Morlet; shape <= Haar; shape++ {
		m, err := newMother(shape, 0, 0)
		require.NoError(t, err)
		for i, n := range []int{1, 2, 3, 7, 20, 64, 301, 482, 483, 1100} {
			x, mode := noise(n, 2), Periodization-Mode(i%9)
			const margin = 150
			e := mode.extended(make([]float64, n+2*margin), x, margin)
			c := mustCWT(t, n, CWTSettings{Shape: shape, Scales: scales, Mode: mode})
			c.Transform(nil, slices.Repeat([]float64{math.NaN()}, n)) // must leave no trace
			w := c.Transform(nil, x)

			var re, power, energy []float64
			var worst float64
			for row, a := range scales {
				want := make([]complex128, n)
				for lag := -margin; lag <= margin; lag++ {
					k := weight(m, lag, a)
					for b := range want {
						want[b] += k * complex(e[margin+b+lag], 0)
					}
				}
				for b, v := range want {
					worst = max(worst, cmplx.Abs(v-w[row*n+b]))
					re, power = append(re, real(v)), append(power, squared(v))
				}
				energy = append(energy, floats.Sum(power[row*n:]))
			}
			require.Less(t, worst, agreement, "%v, %v, %d samples", shape, mode, n)
			requireClose(t, re, c.Real(nil, x), agreement)
			requireClose(t, power, c.Power(nil, x), agreement*(1+floats.Max(power)))
			requireClose(t, energy, c.Energy([]float64{1, 2, 3}, x), agreement*(1+floats.Max(energy)))
		}
	}
}

// The frequency reported for a scale is the tone to which it responds most.
func TestScalesAndFrequenciesLineUp(t *testing.T) {
	const n, rate = 10000, 1000
	for shape := Morlet; shape <= Haar; shape++ {
		c := mustCWT(t, n, CWTSettings{Shape: shape, Frequencies: []float64{10}, Rate: rate, Mode: Periodic})
		peak := c.Energy(nil, tone(n, 10, rate))[0]
		require.Greater(t, peak, c.Energy(nil, tone(n, 9.9, rate))[0], shape)
		require.Greater(t, peak, c.Energy(nil, tone(n, 10.1, rate))[0], shape)

		back := mustCWT(t, n, CWTSettings{Shape: shape, Scales: c.Scales(), Rate: rate})
		requireClose(t, []float64{10}, back.Frequencies(), agreement)
	}
	c := mustCWT(t, 8, CWTSettings{Bandwidth: 2, Center: 5 / (2 * math.Pi), Scales: []float64{10}})
	require.InDelta(t, 0.07958, c.Frequencies()[0], 1e-5, "the carrier cos(5t) is not at 0.8125")
}

func TestCWTRefusesBadSettings(t *testing.T) {
	one := []float64{4}
	for want, s := range map[string]CWTSettings{
		"want either Frequencies or Scales":         {},
		"either Frequencies or Scales":              {Scales: one, Frequencies: one, Rate: 100},
		"Frequencies need a Rate":                   {Frequencies: one},
		"Rate is -1":                                {Scales: one, Rate: -1},
		"Frequencies[1] is 50, want less than":      {Frequencies: []float64{4, 50}, Rate: 100},
		"Frequencies[0] is 60, want less than":      {Shape: Haar, Frequencies: []float64{60}, Rate: 100},
		"Scales[0] is 2, want more than 2":          {Scales: []float64{2}},
		"Scales[1] is NaN, want a positive number":  {Scales: []float64{4, math.NaN()}},
		"Frequencies[0] is 0, want a positive":      {Frequencies: []float64{0}, Rate: 100},
		"Scales[0] is 1e+300, which makes the wave": {Shape: Haar, Scales: []float64{1e300}},
		"more than 1 GiB":                           {Scales: slices.Repeat([]float64{1e5}, 100)},
		"Bandwidth is -1":                           {Scales: one, Bandwidth: -1},
		"Center is +Inf":                            {Scales: one, Center: math.Inf(1)},
		"only the Morlet":                           {Scales: one, Shape: Haar, Center: 1},
		"unknown shape 3":                           {Scales: one, Shape: 3},
		"unknown mode -1":                           {Scales: one, Mode: -1},
	} {
		_, err := Continuous(one, s)
		require.ErrorContains(t, err, want)
	}
	_, err := NewCWT(0, CWTSettings{Scales: one})
	require.ErrorContains(t, err, "signal has 0 samples")
	_, err = NewCWT(maxSize, CWTSettings{Scales: []float64{4, 5}})
	require.ErrorContains(t, err, "536870912 coefficients")
	_, err = Continuous([]float64{0, math.Inf(-1)}, CWTSettings{Scales: one})
	require.EqualError(t, err, "wavelet: sample 1 is -Inf")
}

func TestCWTDoesNotAllocate(t *testing.T) {
	x := noise(300, 1)
	for shape := Morlet; shape <= Haar; shape++ {
		c := mustCWT(t, len(x), CWTSettings{Shape: shape, Scales: []float64{3, 40}})
		w, re, energy := make([]complex128, c.Size()), make([]float64, 2*c.Len()), make([]float64, 2)
		require.Zero(t, testing.AllocsPerRun(3, func() {
			c.Transform(w, x)
			c.Real(re, x)
			c.Power(re, x)
			c.Energy(energy, x)
		}), shape)
		require.PanicsWithValue(t, "wavelet: x has length 299, want 300", func() { c.Transform(w, x[1:]) })
	}
}

func TestShapeString(t *testing.T) {
	require.Equal(t, "Mexican hat", MexicanHat.String())
	require.Equal(t, "Shape(7)", Shape(7).String())
}
