package recurrent

import (
	"context"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"
)

var small = Settings{Inputs: 3, Hidden: 8, Cells: 8, Memory: 200, Layers: 2, Updates: 400, Batch: 4, LearningRate: 0.01}

// switches draws a state that shows only as a pulse on the first input when it begins, and on
// the second when it ends. The third is noise.
func switches(rng *rand.Rand) func(*Sequence) {
	return func(s *Sequence) {
		const steps = 100
		s.X, s.Target, s.Weight = s.X[:0], s.Target[:0], s.Weight[:0]
		var state int
		for range steps {
			x := []float64{0, 0, rng.NormFloat64()}
			if rng.Float64() < 0.05 {
				x[state], state = 1, 1-state
			}
			s.X, s.Target, s.Weight = append(s.X, x...), append(s.Target, float64(state)), append(s.Weight, 1.0/steps)
		}
	}
}

func trained(t testing.TB, s Settings) *Network {
	n, err := Train(t.Context(), switches(rand.New(rand.NewPCG(1, 1))), s)
	require.NoError(t, err)
	return n
}

func TestGradientMatchesDifferences(t *testing.T) {
	s := small
	s.Updates = 20
	n, sequence := trained(t, s), new(Sequence)
	switches(rand.New(rand.NewPCG(2, 2)))(sequence)
	g, other := newGradient(n), newGradient(n)
	g.add(sequence)
	for i, w := range n.Weights {
		for j, v := range w {
			const h = 1e-7
			w[j] = v + h
			above := other.add(sequence)
			w[j] = v - h
			below := other.add(sequence)
			w[j] = v
			require.InDelta(t, (above-below)/(2*h), g.sum[i][j], 1e-6, "weight %d of map %d", j, i)
		}
	}
}

func TestRemembersAState(t *testing.T) {
	stream, draw := trained(t, small).NewStream(), switches(rand.New(rand.NewPCG(3, 3)))
	var s Sequence
	var wrong int
	for range 20 {
		draw(&s)
		stream.Reset()
		for i, want := range s.Target {
			if stream.Step(s.X[3*i:][:3]) > 0 != (want == 1) {
				wrong++
			}
		}
	}
	require.Less(t, wrong, 20, "of 2,000 steps")
	require.Zero(t, testing.AllocsPerRun(10, func() { stream.Step(s.X[:3]) }))
}

func TestForgets(t *testing.T) {
	n := trained(t, small)
	set, unset := n.NewStream(), n.NewStream()
	apart := func(x, y []float64) float64 { return math.Abs(set.Step(x) - unset.Step(y)) }
	quiet := make([]float64, 3)
	require.Greater(t, apart([]float64{1, 0, 0}, quiet), 3.0)
	for range 15 * int(n.Memory) {
		apart(quiet, quiet)
	}
	require.Less(t, apart(quiet, quiet), 0.01)
}

func TestTrainingIsRepeatable(t *testing.T) {
	s := small
	s.Updates = 20
	require.Equal(t, trained(t, s), trained(t, s))

	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, err := Train(ctx, nil, s)
	require.ErrorIs(t, err, context.Canceled)
}

func TestCheck(t *testing.T) {
	s := small
	s.Updates = 0
	for name, damage := range map[string]func(*Network){
		"a short matrix": func(n *Network) { n.Weights[2] = n.Weights[2][1:] },
		"a lost matrix":  func(n *Network) { n.Weights = n.Weights[1:] },
		"no matrices":    func(n *Network) { n.Weights = nil },
		"odd cells":      func(n *Network) { n.Cells++ },
		"no memory":      func(n *Network) { n.Memory = 0 },
	} {
		n := trained(t, s)
		require.NoError(t, n.Check())
		damage(n)
		require.Error(t, n.Check(), name)
	}
}
