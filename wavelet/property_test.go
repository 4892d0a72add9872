package wavelet

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/floats"
)

// eachPlan calls f with seeded random settings and signals, half of them short,
// for every kind of discrete transform.
func eachPlan(t *testing.T, f func(t *testing.T, plan planner, s Settings, x []float64)) {
	names := []string{"haar", "db2", "db3", "db4", "db20", "sym5", "sym8", "coif1", "coif5"}
	for kind, plan := range planners {
		t.Run(kind, func(t *testing.T) {
			rng := rand.New(rand.NewPCG(1, 2))
			for i := range 200 {
				s := Settings{Wavelet: names[rng.IntN(len(names))], Levels: rng.IntN(5), NaturalOrder: rng.IntN(2) == 0}
				if kind != "SWT" {
					s.Mode = Mode(rng.IntN(len(modeNames)))
				}
				x := noise(1+rng.IntN([]int{12, 700}[i%2]), rng.Uint64())
				t.Run("", func(t *testing.T) {
					t.Logf("%d samples, %+v", len(x), s)
					f(t, plan, s, x)
				})
			}
		})
	}
}

// within is the tolerance for results made from c. Modes that extrapolate can
// make coefficients far larger than the signal.
func within(c []float64) float64 { return agreement * max(1, floats.Norm(c, math.Inf(1))/100) }

func TestPerfectReconstruction(t *testing.T) {
	eachPlan(t, func(t *testing.T, plan planner, s Settings, x []float64) {
		for _, s.Wavelet = range []string{s.Wavelet, "bior2.4", "rbio3.5"} {
			p := mustPlan(t, plan, len(x), s)
			c := p.Transform(noise(p.Size(), 1), x)
			requireClose(t, x, p.Inverse(noise(len(x), 1), c), within(c))
		}
	})
}

func TestBandsAddUpToTheSignal(t *testing.T) {
	eachPlan(t, func(t *testing.T, plan planner, s Settings, x []float64) {
		d, err := decompose(plan, x, s)
		require.NoError(t, err)
		before, half := slices.Clone(d.Coefficients), len(d.Bands)/2
		sum := d.Reconstruct(d.Bands[:half]...)
		floats.Add(sum, d.Reconstruct(d.Bands[half:]...))
		requireClose(t, x, sum, within(before))
		requireClose(t, before, d.Coefficients, 0)
	})
}

func TestDecomposeFindsAnySampleThatIsNotFinite(t *testing.T) {
	eachPlan(t, func(t *testing.T, plan planner, s Settings, x []float64) {
		for k, i := range []int{len(x) - 1, len(x) / 3, 0} {
			spoilt := slices.Clone(x)
			spoilt[i] = []float64{math.NaN(), math.Inf(1), math.Inf(-1)}[(k+len(x))%3]
			for _, s.Wavelet = range []string{s.Wavelet, "rbio2.8"} {
				_, err := decompose(plan, spoilt, s)
				require.EqualError(t, err, fmt.Sprintf("wavelet: sample %d is %v", i, spoilt[i]))
			}
		}
	})
}

// A Decomposition works in scratch space that others have used.
func TestDecompositionsShareNothing(t *testing.T) {
	eachPlan(t, func(t *testing.T, plan planner, s Settings, x []float64) {
		p := mustPlan(t, plan, len(x), s)
		spoil := func() {
			loan := p.borrow()
			floats.AddConst(math.NaN(), *loan)
			scratchPool.Put(loan)
		}
		want := p.Transform(nil, x)
		signal := p.Inverse(nil, want)
		spoil()
		d, err := decompose([]layout{dwtLayout, swtLayout, packetLayout}[p.kind], x, s)
		require.NoError(t, err)
		spoil()
		requireClose(t, signal, d.Inverse(), 0)
		requireClose(t, want, d.Coefficients, 0)
	})
}

func TestEnergyIsPreserved(t *testing.T) {
	eachPlan(t, func(t *testing.T, plan planner, s Settings, x []float64) {
		p := mustPlan(t, plan, len(x), s)
		if p.kind != stationary {
			s.Mode, s.Levels = Zero, p.Levels()
			if len(x)%2 == 0 {
				s.Mode, x = Periodization, noise((1+len(x)>>s.Levels)<<s.Levels, 1)
			}
			p = mustPlan(t, plan, len(x), s)
		}
		c := p.Transform(nil, x)
		var sum float64
		for _, b := range p.Bands() {
			if p.kind == stationary {
				sum += math.Ldexp(energy(b.Of(c)), -b.Level)
			} else {
				sum += energy(b.Of(c))
			}
		}
		require.InEpsilon(t, energy(x), sum, agreement)
	})
}

func TestBatchIsEachSignalInTurn(t *testing.T) {
	eachPlan(t, func(t *testing.T, plan planner, s Settings, x []float64) {
		p := mustPlan(t, plan, len(x), s)
		count := 2
		if p.kind == decimated {
			count = 17
		}
		batch := noise(count*len(x), 1)
		var want []float64
		for signal := range slices.Chunk(batch, len(x)) {
			want = append(want, p.Transform(nil, signal)...)
		}
		requireClose(t, want, p.TransformBatch(nil, batch), within(want)/100)
	})
}

// Eight-tap wavelets take a path of their own, on which signals share vectors.
func TestLongBatchKeepsSignalsApart(t *testing.T) {
	const n, count, spoilt = 37, touchedSignals + 13, 100
	batch := noise(count*n, 1)
	batch[spoilt*n+n/2] = math.NaN()
	for _, name := range []string{"db4", "sym4"} {
		for mode := range Mode(len(modeNames)) {
			p := mustPlan(t, NewDWT, n, Settings{Wavelet: name, Mode: mode, Levels: 3})
			c := p.TransformBatch(nil, batch)
			for i := range count {
				want, got := p.Transform(nil, batch[i*n:][:n]), c[i*p.Size():][:p.Size()]
				if i == spoilt {
					require.True(t, floats.HasNaN(got))
				} else {
					requireClose(t, want, got, within(want)/100)
				}
			}
		}
	}
}

// A batch too large for the cache leaves by another way, whatever its alignment.
func TestHugeBatchIsItsPartsInTurn(t *testing.T) {
	const n = 37
	p := mustPlan(t, NewDWT, n, Settings{Wavelet: "db4", Levels: 3})
	batch := noise((spilledValues/p.Size()+11)*n, 1)
	var want []float64
	for part := range slices.Chunk(batch, 800*n) {
		want = append(want, p.TransformBatch(nil, part)...)
	}
	for offset := range 2 {
		dst := make([]float64, offset+len(want))[offset:]
		require.True(t, slices.Equal(want, p.TransformBatch(dst, batch)), offset)
	}
}

func TestSWTFollowsAShift(t *testing.T) {
	rotated := func(x []float64) []float64 { return slices.Concat(x[3:], x[:3]) }
	p, x := mustPlan(t, NewSWT, 101, Settings{Wavelet: "db3", Levels: 4}), noise(101, 1)
	c, shifted := p.Transform(nil, x), p.Transform(nil, rotated(x))
	for _, b := range p.Bands() {
		requireClose(t, rotated(b.Of(c)), b.Of(shifted), agreement)
	}
}

func TestBandEnergyIgnoresChunking(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for range 20 {
		s := BandEnergySettings{Rate: 30 + 500*rng.Float64(), Step: 0.3 * rng.Float64(), Window: rng.Float64()}
		e, x := mustBandEnergy(t, s), noise(int(6*s.Rate), rng.Uint64())
		want := e.Append(nil, x)
		require.Len(t, want, len(x)/e.Step())
		require.Positive(t, want[len(want)-1])

		e.Reset()
		var got []float64
		for len(x) > 0 {
			n := rng.IntN(min(len(x), 130) + 1)
			got, x = e.Append(got, x[:n]), x[n:]
		}
		require.True(t, floats.Same(want, got), "%+v", s)
	}
}
