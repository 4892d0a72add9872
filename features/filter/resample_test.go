package filter

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/floats"
)

// tone returns n samples of offset + sin(2π·freq·t).
func tone(n int, freq, rate, offset float64) []float64 {
	x := make([]float64, n)
	for i := range x {
		x[i] = offset + math.Sin(2*math.Pi*freq*float64(i)/rate)
	}
	return x
}

var ratePairs = [][2]float64{
	{512, 128}, {250, 128}, {160, 128}, {1000, 100}, {83.333, 128}, {128.03, 128}, {128, 128.03},
	{100, 512}, {128, 128}, {100 * math.Pi, 100}, {2048.7, 64}, {1, 25},
}

func TestResamplerKeepsThePassBand(t *testing.T) {
	for _, p := range ratePairs {
		from, to, low := p[0], p[1], min(p[0], p[1])
		r, err := NewResampler(from, to)
		require.NoError(t, err)
		for i := range 41 {
			freq := float64(i) / 100 * low
			x := tone(int(100*from/low), freq, from, 4000)
			y := r.Stream().Append(nil, x)
			require.Len(t, y, r.Len(len(x)))
			var worst float64
			for k := len(y) / 3; k < len(y); k++ {
				want := 4000 + math.Sin(2*math.Pi*freq*(float64(k)/to-r.Delay()))
				worst = max(worst, math.Abs(y[k]-want))
			}
			require.Less(t, worst, 5e-4, "%v at %g Hz", p, freq)
		}
	}
}

func TestResamplerRejectsAliases(t *testing.T) {
	for _, p := range ratePairs {
		from, to := p[0], p[1]
		r := must(NewResampler(from, to))
		for freq := 0.6 * to; freq < from/2; freq *= 1.02 {
			y := r.Stream().Append(nil, tone(int(100*from/to), freq, from, 0))
			require.Less(t, 20*math.Log10(floats.Norm(y[30:], math.Inf(1))), -70.0, "%v at %g Hz", p, freq)
		}
	}
}

func TestResamplerIsCausalAndIgnoresBlocks(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for _, p := range ratePairs {
		r := must(NewResampler(p[0], p[1]))
		s := r.Stream()
		for gaps := range 6 {
			x := rough(rng, 2000, gaps)
			var got []float64
			s.Reset()
			cuts(rng, len(x), func(lo, hi int) {
				before := len(got)
				got = s.Append(got, x[lo:hi])
				require.Equal(t, int(math.Ceil(float64(hi)*p[1]/p[0]-1e-9)), len(got))
				require.LessOrEqual(t, len(got)-before, r.Len(hi-lo))
			})
			requireSameBits(t, r.Stream().Append(nil, x), got)
		}
	}
}

func TestResamplerKeepsGapsInPlace(t *testing.T) {
	for _, p := range ratePairs {
		from, to := p[0], p[1]
		r := must(NewResampler(from, to))
		for _, gap := range [][2]int{{0, 3}, {700, 701}, {300, 1300}, {1990, 2000}} {
			x := slices.Repeat([]float64{4000}, 2000)
			for i := gap[0]; i < gap[1]; i++ {
				x[i] = math.NaN()
			}
			y, reach := r.Apply(nil, x), max(from/to, 1)/2+1e-6
			require.True(t, floats.HasNaN(y), "%v, gap %v", p, gap)
			for k, v := range y {
				at := min(float64(k)*from/to, 1999)
				near := at >= float64(gap[0])-reach && at <= float64(gap[1]-1)+reach
				inside := at >= float64(gap[0]) && at <= float64(gap[1]-1)
				if math.IsNaN(v) && !near || !math.IsNaN(v) && (inside || math.Abs(v-4000) > 1e-9) {
					t.Fatalf("%v, gap %v: output %d is %v", p, gap, k, v)
				}
			}
		}
	}
}

func TestResamplerRestartsAfterALongGap(t *testing.T) {
	x := slices.Concat(make([]float64, 500), slices.Repeat([]float64{math.NaN()}, 500), slices.Repeat([]float64{900}, 500))
	y := must(NewResampler(500, 100)).Apply(nil, x)
	require.InDeltaSlice(t, slices.Repeat([]float64{900}, 99), y[201:], 1e-9)
}

func TestApplyHasNoDelay(t *testing.T) {
	for _, p := range ratePairs {
		from, to, low := p[0], p[1], min(p[0], p[1])
		r := must(NewResampler(from, to))
		y := r.Apply(nil, tone(int(90*from/low), low/10, from, 0))
		n := len(y)
		require.InDeltaSlice(t, tone(n, low/10, to, 0)[n/3:2*n/3], y[n/3:2*n/3], 5e-4)
		require.Empty(t, r.Apply(nil, nil))
		require.InDelta(t, 7, r.Apply(nil, []float64{7})[0], 1e-12)
	}
}

func TestResamplerAtItsLimits(t *testing.T) {
	require.Len(t, must(NewResampler(1, 1e4)).Apply(nil, make([]float64, 2)), 20000)
	require.Len(t, must(NewResampler(1e4, 1)).Apply(nil, make([]float64, 20001)), 3)
	require.Equal(t, math.MaxInt, must(NewResampler(1, 1e4)).Len(math.MaxInt))
	require.Equal(t, 8*3600*128, must(NewResampler(250.0/3, 128)).Len(8*3600*250/3))
	require.Zero(t, must(NewResampler(128, 128)).Delay())
}
