package filter

import (
	"math"
	"math/cmplx"
	"testing"

	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/floats"
)

// must returns v, for designs whose settings are known to be good.
func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func TestButterworthGain(t *testing.T) {
	const rate, low, high = 200, 2, 35
	lo, hi := warp(low, rate), warp(high, rate)
	for order := 1; order <= maxOrder; order++ {
		lp, hp, bp := must(LowPass(order, high, rate)), must(HighPass(order, low, rate)), must(BandPass(order, low, high, rate))
		for freq := 0.5; freq < rate/2; freq += 1.5 {
			w := warp(freq, rate)
			for f, x := range map[*IIR]float64{lp: w / hi, hp: lo / w, bp: (w*w - lo*hi) / (w * (hi - lo))} {
				require.InDelta(t, 1/math.Sqrt(1+math.Pow(x*x, float64(order))), cmplx.Abs(f.Response(freq)), 1e-10)
			}
		}
	}
}

func TestStreamsHaveTheirResponse(t *testing.T) {
	for _, f := range []design{must(BandPass(3, 8, 13, 128)), must(Notch(12, 4, 128)), must(NewFIR(128, FIRSettings{Low: 4, High: 30}))} {
		y, h := f.Stream().Process(nil, tone(3000, 9, 128, 0)), f.Response(9)
		for i := 2000; i < len(y); i++ {
			require.InDelta(t, imag(h*cmplx.Rect(1, 2*math.Pi*9*float64(i)/128)), y[i], 1e-10)
		}
	}
}

// As one polynomial, each of these designs overflows or is badly distorted.
func TestLowCutOffsStayStable(t *testing.T) {
	for _, c := range []struct {
		f          *IIR
		freq, rate float64 // an edge, where the gain is 1/√2
	}{
		{must(BandPass(5, 1, 2, 200)), 1, 200},
		{must(BandPass(6, 0.5, 4, 512)), 0.5, 512},
		{must(HighPass(4, 0.1, 1000)), 0.1, 1000},
	} {
		for _, s := range c.f.Sections() {
			require.Less(t, cmplx.Abs(complex(math.Abs(s[4]), 0)+cmplx.Sqrt(complex(s[4]*s[4]-4*s[5], 0)))/2, 1.0)
		}
		period := int(c.rate / c.freq)
		y := c.f.Stream().Process(nil, tone(40*period, c.freq, c.rate, 4000))
		require.InDelta(t, 0.5, floats.Norm(y[39*period:], 2)/math.Sqrt(float64(period)), 1e-5)
	}
}

func TestDelayIsTheSlopeOfThePhase(t *testing.T) {
	slope := func(f design) float64 {
		return cmplx.Phase(f.Response(10-1e-4)/f.Response(10+1e-4)) / (2 * math.Pi * 2e-4)
	}
	for _, f := range append(designs(), must(BandPass(3, 1, 40, 256))) {
		switch f := f.(type) {
		case *IIR:
			require.InDelta(t, slope(f), f.Delay(10), 1e-8)
		case *FIR:
			require.InDelta(t, slope(f), f.Delay(), 1e-8)
		}
	}
}

func TestDefaultFIR(t *testing.T) {
	f := must(NewFIR(128, FIRSettings{Low: 4, High: 30}))
	require.Len(t, f.Taps(), 213)
	for freq, want := range map[float64]float64{0: 0, 3: 0, 4: 0.5, 5: 1, 29: 1, 30: 0.5, 31: 0, 64: 0} {
		require.InDelta(t, want, cmplx.Abs(f.Response(freq)), 0.01, "%g Hz", freq)
	}
}

func TestBadDesigns(t *testing.T) {
	f := must(LowPass(2, 3, 256))
	blank := func(x []float64) []float64 { clear(x); return x }
	for want, err := range map[string]error{
		"order 0 is not":                second(LowPass(0, 3, 256)),
		"order 33 is not":               second(BandPass(33, 3, 4, 256)),
		"128 Hz is not between":         second(HighPass(2, 128, 256)),
		"NaN Hz is not between":         second(Notch(math.NaN(), 1, 256)),
		"-1 Hz is not between":          second(NewFIR(256, FIRSettings{Low: -1})),
		"rate of +Inf":                  second(LowPass(2, 3, math.Inf(1))),
		"rate of 0":                     second(NewResampler(128, 0)),
		"from 13 to 8 Hz is empty":      second(BandPass(2, 13, 8, 256)),
		"from 0 to 0 Hz is empty":       second(NewFIR(256, FIRSettings{})),
		"width of 0":                    second(Notch(50, 0, 256)),
		"not stable":                    second(HighPass(4, 1e-9, 256)),
		"no filters":                    second(Chain()),
		"filter 1 of the chain is nil":  second(Chain(f, nil)),
		"for 128 Hz, the first for 256": second(Chain(f, must(LowPass(2, 3, 128)))),
		"odd number of taps, not 8":     second(NewFIR(256, FIRSettings{Low: 3, Taps: 8})),
		"1048576 taps, not -1":          second(NewFIR(256, FIRSettings{Low: 3, Taps: -1})),
		"1048576 taps":                  second(NewFIR(256, FIRSettings{Low: 1e-300})),
		"no usable gain":                second(NewFIR(256, FIRSettings{High: 3, Window: blank})),
		"more than 10000":               second(NewResampler(1e5, 1)),
		"channels, not 0":               second(f.Bank(0)),
	} {
		require.ErrorContains(t, err, want)
		require.Regexp(t, "^filter: ", err.Error())
	}
}

func second[T any](_ T, err error) error { return err }
