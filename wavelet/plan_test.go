package wavelet

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/floats"
)

type planner = func(int, Settings) (*Plan, error)

var planners = map[string]planner{"DWT": NewDWT, "SWT": NewSWT, "packets": NewPackets}

func mustPlan(t require.TestingT, plan planner, n int, s Settings) *Plan {
	p, err := plan(n, s)
	require.NoError(t, err)
	return p
}

func TestOddLengthComesBack(t *testing.T) {
	x := noise(151, 1)
	d, err := Decompose(x, Settings{Wavelet: "db4", Levels: 2})
	require.NoError(t, err)
	requireClose(t, x, d.Inverse(), agreement)
}

func TestModesExtendAsDocumented(t *testing.T) {
	for mode, want := range map[Mode][]float64{
		Symmetric:     {2, 1, 1, 2, 4, 4, 2},
		Reflect:       {4, 2, 1, 2, 4, 2, 1},
		Antisymmetric: {-2, -1, 1, 2, 4, -4, -2},
		Antireflect:   {-2, 0, 1, 2, 4, 6, 7},
		Zero:          {0, 0, 1, 2, 4, 0, 0},
		Constant:      {1, 1, 1, 2, 4, 4, 4},
		Smooth:        {-1, 0, 1, 2, 4, 6, 8},
		Periodic:      {2, 4, 1, 2, 4, 1, 2},
		Periodization: {4, 4, 1, 2, 4, 4, 1},
	} {
		require.Equal(t, want, mode.extended(noise(7, 1), []float64{1, 2, 4}, 2), mode)
	}
	for _, mode := range []Mode{Reflect, Antireflect, Smooth} {
		require.Equal(t, []float64{3, 3, 3, 3, 3}, mode.extended(noise(5, 1), []float64{3}, 2), mode)
	}
	require.Equal(t, "Mode(10)", Mode(10).String())
}

func TestBandLengthsDependOnTheMode(t *testing.T) {
	for mode := Symmetric; mode <= Periodization; mode++ {
		want := 5
		if mode == Periodization {
			want = 4
		}
		require.Equal(t, 2*want, mustPlan(t, NewDWT, 8, Settings{Wavelet: "db2", Mode: mode, Levels: 1}).Size(), mode)
	}
}

func TestPeriodicIsNotPeriodization(t *testing.T) {
	ref := readReference(t)
	for mode, length := range map[Mode]int{Periodic: 9, Periodization: 4} {
		d, err := Decompose([]float64{1, 3, 5, 7, 6, 4, 5, 2}, Settings{Wavelet: "db6", Mode: mode, Levels: 1})
		require.NoError(t, err)
		got := d.Bands[0].Of(d.Coefficients)
		require.Len(t, got, length)
		requireClose(t, ref.Wrapped[mode.String()], got, agreement)
	}
}

func TestBandsKnowTheirRanges(t *testing.T) {
	p := mustPlan(t, NewDWT, 128, Settings{Wavelet: "db4", Levels: 5, Rate: 512})
	require.Equal(t, []Band{
		{"A5", 5, 0, 8, 0, 10},
		{"D5", 5, 8, 16, 10, 20},
		{"D4", 4, 16, 32, 20, 34},
		{"D3", 3, 32, 64, 34, 56},
		{"D2", 2, 64, 128, 56, 93},
		{"D1", 1, 128, 256, 93, 160},
	}, p.Bands())
	require.Equal(t, p.Bands()[1:3], p.BandsIn(12, 48))
	require.Empty(t, p.BandsIn(300, 400))
}

func TestPacketNodesAreInFrequencyOrder(t *testing.T) {
	const rate = 128
	for rank, natural := range []int{0, 1, 3, 2, 6, 7, 5, 4} {
		hz := float64(4 + 8*rank)
		x := tone(1024, hz, rate)
		for naturalOrder, want := range map[bool]int{false: rank, true: natural} {
			d, err := DecomposePackets(x, Settings{Levels: 3, Rate: rate, NaturalOrder: naturalOrder})
			require.NoError(t, err)
			var shares []float64
			for _, b := range d.Bands {
				shares = append(shares, energy(b.Of(d.Coefficients))/energy(x))
			}
			require.Equal(t, want, floats.MaxIdx(shares), "%v Hz", hz)
			require.Equal(t, d.Bands[want:want+1], d.BandsIn(hz-4, hz+4))
			if hz == 20 {
				require.InDelta(t, 0.46, shares[want], 0.005, "Haar leaks most of this tone")
			}
		}
	}
}

func energy(x []float64) float64 { return floats.Dot(x, x) }

func TestDefaultLevels(t *testing.T) {
	for n, want := range map[int]int{1: 1, 13: 1, 27: 1, 28: 2, 128: 4, 1000: 7} {
		require.Equal(t, want, mustPlan(t, NewDWT, n, Settings{Wavelet: "db4"}).Levels(), n)
	}
}

func TestPlansRefuseBadSettings(t *testing.T) {
	haar := Orthogonal([]float64{1 / math.Sqrt2, 1 / math.Sqrt2})
	ragged := haar
	ragged.RecHigh = nil
	for _, plan := range planners {
		for want, s := range map[string]Settings{
			`unknown wavelet "db39"`:      {Wavelet: "db39"},
			"both Wavelet and Filters":    {Wavelet: "haar", Filters: haar},
			"DecLow has 3 taps":           {Filters: Orthogonal([]float64{1, 0, 0})},
			"RecHigh has 0 taps":          {Filters: ragged},
			"tap 1 of DecLow is NaN":      {Filters: Orthogonal([]float64{math.NaN(), 1})},
			"impulse with an error of 1,": {Filters: Orthogonal([]float64{1, 1})},
			"impulse with an error of":    {Filters: Orthogonal([]float64{1e300, 1e300})},
			"unknown mode 10":             {Mode: 10},
			"Levels is -1":                {Levels: -1},
			"Levels is 31":                {Levels: 31},
			"Rate is NaN":                 {Rate: math.NaN()},
		} {
			_, err := decompose(plan, []float64{1, 2}, s)
			require.ErrorContains(t, err, want)
		}
		_, err := plan(-1, Settings{})
		require.ErrorContains(t, err, "signal has -1 samples")
		_, err = plan(maxSize-1, Settings{Wavelet: "db4", Levels: 16})
		require.ErrorContains(t, err, "coefficients, and the limit is")
		_, err = decompose(plan, nil, Settings{})
		require.EqualError(t, err, "wavelet: signal is empty")
		_, err = decompose(plan, []float64{1, 2, math.NaN()}, Settings{})
		require.EqualError(t, err, "wavelet: sample 2 is NaN")
	}
	_, err := NewSWT(8, Settings{Mode: Symmetric})
	require.ErrorContains(t, err, "Mode is symmetric")
}

func TestPlansPanicOnWrongLengths(t *testing.T) {
	p, x := mustPlan(t, NewDWT, 8, Settings{}), make([]float64, 9)
	require.PanicsWithValue(t, "wavelet: x has length 9, want 8", func() { p.Transform(nil, x) })
	require.PanicsWithValue(t, "wavelet: dst has length 9, want 8", func() { p.Inverse(x, x[:8]) })
	require.PanicsWithValue(t, "wavelet: x has length 9, want a multiple of 8", func() { p.TransformBatch(nil, x) })
	foreign := mustPlan(t, NewDWT, 8, Settings{Levels: 1}).Bands()[0]
	require.PanicsWithValue(t, `wavelet: band "A1", coefficients 0 to 4, is not of this plan`, func() { p.Reconstruct(nil, x[:8], foreign) })
}

func TestPlansDoNotAllocate(t *testing.T) {
	for name, plan := range planners {
		p, batch := mustPlan(t, plan, 127, Settings{Wavelet: "db4", Levels: 5}), noise(9*127, 1)
		x, c, first := batch[:127], p.TransformBatch(nil, batch), p.Bands()[0]
		require.Zero(t, testing.AllocsPerRun(3, func() {
			p.TransformBatch(c, batch)
			p.Inverse(x, c[:p.Size()])
			p.Reconstruct(x, c[:p.Size()], first)
		}), name)
	}
}

func TestNaNStaysLocal(t *testing.T) {
	for name, plan := range planners {
		p, x := mustPlan(t, plan, 400, Settings{Wavelet: "db2", Levels: 2}), noise(400, 1)
		want := p.Inverse(nil, p.Transform(nil, x))
		spoilt := slices.Clone(x)
		spoilt[200] = math.NaN()
		got := p.Inverse(nil, p.Transform(nil, spoilt))
		require.True(t, math.IsNaN(got[200]), name)
		require.Equal(t, want[:190], got[:190], name)
		require.Equal(t, want[210:], got[210:], name)
		require.Equal(t, want, p.Inverse(nil, p.Transform(nil, x)), name)
	}
}

// The long path of split, which leaves the middle of a signal where it is, must
// give what the definition does at every parity of length and of shift.
func TestDWTIsItsDefinition(t *testing.T) {
	for _, name := range []string{"haar", "db2", "db3", "coif17"} {
		f, err := Filters(name)
		require.NoError(t, err)
		taps := len(f.DecLow)
		for mode := Symmetric; mode <= Periodization; mode++ {
			for n := 255 + 4*taps; n < 259+4*taps; n++ {
				t.Run(fmt.Sprintf("%s/%v/%d", name, mode, n), func(t *testing.T) {
					p, x := mustPlan(t, NewDWT, n, Settings{Wavelet: name, Mode: mode, Levels: 1}), noise(n, 1)
					e := mode.extended(make([]float64, n+2*taps), x, taps)
					var want []float64
					for _, filter := range [][]float64{reversed(f.DecLow), reversed(f.DecHigh)} {
						for i := range p.Size() / 2 {
							want = append(want, floats.Dot(filter, e[2*i+p.stage.shift+1:][:taps]))
						}
					}
					requireClose(t, want, p.Transform(nil, x), agreement)
				})
			}
		}
	}
}
