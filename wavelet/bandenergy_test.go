package wavelet

import (
	"math"
	"testing"

	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/integrate"
	"gonum.org/v1/gonum/stat"
)

func mustBandEnergy(t require.TestingT, s BandEnergySettings) *BandEnergy {
	e, err := NewBandEnergy(s)
	require.NoError(t, err)
	return e
}

// toneResponse integrates the closed form of |W|² for a tone of unit power.
func toneResponse(hz, low, high float64) float64 {
	f := floats.Span(make([]float64, 1001), low, high)
	w := sampled(len(f), func(i float64) float64 {
		off := hz/f[int(i)] - 1
		return math.Sqrt(3*math.Pi) / f[int(i)] * math.Exp(-3*math.Pi*math.Pi*off*off)
	})
	return integrate.Simpsons(f, w)
}

func TestBandEnergyOfTone(t *testing.T) {
	for _, rate := range []float64{100, 128, 173.61, 512, 1000} {
		for _, band := range [][2]float64{{8, 12}, {4, 30}} {
			for _, hz := range []float64{5, 8, 10, 13, 20} {
				x := tone(int(4*rate), hz, rate)
				floats.AddConst(4000, x)
				got := mustBandEnergy(t, BandEnergySettings{Rate: rate, Low: band[0], High: band[1]}).Append(nil, x)
				require.InDelta(t, toneResponse(hz, band[0], band[1]), 2*got[len(got)-1], 1e-3, "%v Hz in %v at %v", hz, band, rate)
			}
		}
	}
	// The figures that the documentation gives.
	require.InDelta(t, 0.87, toneResponse(10, 8, 12), 0.01)
	require.Less(t, max(toneResponse(5, 8, 12), toneResponse(20, 8, 12)), 0.01)
	require.InDelta(t, 1, toneResponse(10, 4, 30), 0.02)
	require.InDelta(t, 900, mustBandEnergy(t, BandEnergySettings{Rate: 1000}).Delay(), 10)
}

func TestBandEnergyOfWhiteNoise(t *testing.T) {
	const rate = 100
	got := mustBandEnergy(t, BandEnergySettings{Rate: rate}).Append(nil, noise(1000*rate, 1))
	require.InEpsilon(t, 4.0/(rate/2), stat.Mean(got[20:], nil), 0.05)
}

// The stream is the full CWT, integrated finely and averaged over every sample
// of a window whose middle is Delay samples back.
func TestBandEnergyIsTheIntegralOfTheCWT(t *testing.T) {
	const rate, n = 250, 2500
	x, hz := noise(n, 3), floats.Span(make([]float64, 17), 8, 12)
	power := mustCWT(t, n, CWTSettings{Frequencies: hz, Rate: rate}).Power(nil, x)
	e := mustBandEnergy(t, BandEnergySettings{Rate: rate})
	got := e.Append(nil, x)
	require.Len(t, got, n/25)
	for i := e.Span() / e.Step(); i < len(got); i++ {
		start := int(float64((i+1)*e.Step()) - e.Delay() - rate/2)
		mean := sampled(len(hz), func(row float64) float64 { return stat.Mean(power[int(row)*n+start:][:rate], nil) })
		require.InEpsilon(t, 2*math.Sqrt(3*math.Pi)/rate*integrate.Simpsons(hz, mean), got[i], 0.02)
	}
}

func TestBandEnergyRecoversFromBadSamples(t *testing.T) {
	const n, at = 900, 400
	e := mustBandEnergy(t, BandEnergySettings{Rate: 128})
	clean := e.Append(nil, noise(n, 4))
	for _, bad := range []float64{math.NaN(), math.Inf(1), 1e100} {
		x := noise(n, 4)
		x[at] = bad
		e.Reset()
		for i, v := range e.Append(nil, x) {
			switch seen := (i + 1) * e.Step(); {
			case seen < e.Span():
				require.True(t, math.IsNaN(v), "value %d is too early", i)
			case seen <= at || seen > at+e.Span():
				require.Equal(t, clean[i], v)
			default:
				require.Equal(t, !finite(bad), math.IsNaN(v))
			}
		}
	}
}

func TestBandEnergyRefusesBadSettings(t *testing.T) {
	for want, s := range map[string]BandEnergySettings{
		"Rate is 0":               {},
		"band is 8 to 12 Hz":      {Rate: 24},
		"band is 0 to 4 Hz":       {Rate: 100, High: 4},
		"band is 9 to NaN Hz":     {Rate: 100, Low: 9, High: math.NaN()},
		"Step is -1":              {Rate: 100, Step: -1},
		"Window is NaN":           {Rate: 100, Window: math.NaN()},
		"Window of 1e+09 s":       {Rate: 100, Window: 1e9},
		"Bandwidth is -2":         {Rate: 100, Bandwidth: -2},
		"taps, and the limit is ": {Rate: 100, Low: 1e-9, High: 1},
	} {
		_, err := NewBandEnergy(s)
		require.ErrorContains(t, err, want)
	}
}

func TestBandEnergyDoesNotAllocate(t *testing.T) {
	e, x, dst := mustBandEnergy(t, BandEnergySettings{Rate: 100}), noise(1000, 1), make([]float64, 0, 100)
	require.Zero(t, testing.AllocsPerRun(3, func() { e.Append(dst, x) }))
}
