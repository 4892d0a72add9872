package vec

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/floats"
)

// randomSections returns n well damped sections, in the midst of a signal.
func randomSections(rng *rand.Rand, n int) []Biquad {
	r := func() float64 { return 0.8*rng.Float64() - 0.4 }
	sections := make([]Biquad, n)
	for i := range sections {
		sections[i] = Biquad{1 + r(), r(), r(), r(), r(), r(), r(), r(), r()}
	}
	return sections
}

func TestCascade(t *testing.T) {
	x := []float64{1, 0, 0, 0}
	Cascade(x, x, []Biquad{{B0: 1, B1: 2, B2: 3, A1: -1, A2: 2}})
	require.Equal(t, []float64{1, 3, 4, -2}, x)
	require.Panics(t, func() { Cascade(x, x, nil) })
	require.Panics(t, func() { Cascade(x, nil, make([]Biquad, 1)) })
	eachShape(t, func(t *testing.T, rng *rand.Rand, n, offset int) {
		n += 60 * rng.IntN(2)
		src, got := guarded(t, rng, n, rng.IntN(maxOffset)), guarded(t, rng, n, offset)
		sections := randomSections(rng, 1+rng.IntN(9))
		twin, single := slices.Clone(src), slices.Clone(src)
		cascadeGo(twin, twin, slices.Clone(sections))
		bySample := slices.Clone(sections)
		for i := range single {
			Cascade(single[i:i+1], single[i:i+1], bySample)
		}
		if rng.IntN(2) == 0 {
			src = got[:copy(got, src)]
		}
		Cascade(got, src, sections)
		require.InDeltaSlice(t, twin, got, rounding*max(1, floats.Norm(twin, math.Inf(1))))
		require.Equal(t, single, got)
		require.Equal(t, bySample, sections)
	})
}

func TestCascadeGivesOneSignOfZero(t *testing.T) {
	eachLevel(t, func(t *testing.T) {
		s := Biquad{B0: 1, B1: 1, B2: 1, A1: -0.1, A2: -0.01}
		x := slices.Repeat([]float64{-1e-320}, 200)
		for i := range x[1:] {
			x[i+1] = math.Copysign(0, -1)
		}
		whole, sections := make([]float64, len(x)), []Biquad{s, s}
		Cascade(whole, x, slices.Clone(sections))
		for i := range x {
			Cascade(x[i:i+1], x[i:i+1], sections)
			require.Equal(t, math.Float64bits(x[i]), math.Float64bits(whole[i]), "sample %d", i)
		}
	})
}

func makeMonic(sections []Biquad) {
	for i := range sections {
		if i%4 > 0 {
			sections[i].B0, sections[i].B2 = 1, 1
		}
	}
}

func TestBiquadBank(t *testing.T) {
	var none [BiquadLanes][]float64
	require.Panics(t, func() { NewBiquadBank(make([]Biquad, 1)).Cascade(&none, &none, &[BiquadLanes][]Biquad{}) })
	eachShape(t, func(t *testing.T, rng *rand.Rand, n, offset int) {
		var dst, src, want [BiquadLanes][]float64
		var sections, after [BiquadLanes][]Biquad
		design := randomSections(rng, 1+rng.IntN(9))
		if offset%2 == 0 {
			makeMonic(design)
		}
		for i := range BiquadLanes {
			dst[i], src[i] = guarded(t, rng, n, offset), guarded(t, rng, n, rng.IntN(maxOffset))
			Cascade(make([]float64, 3), guarded(t, rng, 3, 0), design) // a state of its own
			sections[i], after[i], want[i] = slices.Clone(design), slices.Clone(design), make([]float64, n)
			Cascade(want[i], src[i], after[i])
		}
		NewBiquadBank(design).Cascade(&dst, &src, &sections)
		require.Equal(t, want, dst)
		require.Equal(t, after, sections)
	})
}

// A section takes nine operations a sample.
const cascadeFlops = 9 * 4 * 2048

func BenchmarkCascade(b *testing.B) {
	dst, src, sections := make([]float64, 2048), random(2048), randomSections(rand.New(rand.NewPCG(1, 2)), 4)
	eachLevel(b, func(b *testing.B) {
		for b.Loop() {
			Cascade(dst, src, sections)
		}
		b.ReportMetric(cascadeFlops*float64(b.N)/float64(b.Elapsed()), "GFLOP/s")
	})
}

func BenchmarkBiquadBank(b *testing.B) {
	var dst, src [BiquadLanes][]float64
	var sections [BiquadLanes][]Biquad
	for i := range BiquadLanes {
		dst[i], src[i], sections[i] = make([]float64, 2048), random(2048), randomSections(rand.New(rand.NewPCG(1, 2)), 4)
		makeMonic(sections[i])
	}
	bank := NewBiquadBank(sections[0])
	eachLevel(b, func(b *testing.B) {
		for b.Loop() {
			bank.Cascade(&dst, &src, &sections)
		}
		b.ReportMetric(BiquadLanes*cascadeFlops*float64(b.N)/float64(b.Elapsed()), "GFLOP/s")
	})
}
