package ica

import (
	"errors"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/vigil/vigil/internal/vec"
)

// A Model holds the independent components of a set of channels, and which of them
// to remove. It is immutable and safe to share.
//
// Over the training signal each component has a mean of zero and a variance of one.
// They are in order of the variance that they explain, and signed so that the
// largest entry of each pattern is positive.
type Model struct {
	mean       []float64
	components []component
	converged  bool
}

var errUnfitted = errors.New("ica: the model was never fitted")

type component struct {
	Weights  []float64 `json:"weights"` // take the component out of centred channels
	Pattern  []float64 `json:"pattern"` // what one unit of it adds to each channel
	Kurtosis float64   `json:"kurtosis"`
	Removed  bool      `json:"removed,omitempty"`
}

// Channels returns the number of values in a sample.
func (m *Model) Channels() int { return len(m.mean) }

// Components returns the number of components.
func (m *Model) Components() int { return len(m.components) }

// Converged reports whether the fit met its tolerance. Components that are nearly
// Gaussian, as much of the EEG is, may never settle among themselves, while those
// far from it, such as blinks, settle in a few iterations and are usable anyway.
func (m *Model) Converged() bool { return m.converged }

// Mixing returns a new matrix whose column k is the pattern of component k: what
// one standard deviation of it adds to each channel.
func (m *Model) Mixing() *mat.Dense {
	if m.Channels() == 0 {
		return new(mat.Dense)
	}
	a := mat.NewDense(m.Channels(), m.Components(), nil)
	for k, c := range m.components {
		a.SetCol(k, c.Pattern)
	}
	return a
}

// Unmixing returns a new matrix whose row k gives component k from channels that
// have had their training means removed.
func (m *Model) Unmixing() *mat.Dense {
	if m.Channels() == 0 {
		return new(mat.Dense)
	}
	w := mat.NewDense(m.Components(), m.Channels(), nil)
	for k, c := range m.components {
		w.SetRow(k, c.Weights)
	}
	return w
}

// Without returns a model whose Clean removes the given components, as well as
// any that m removes.
func (m *Model) Without(components ...int) (*Model, error) {
	if m.Channels() == 0 {
		return nil, errUnfitted
	}
	out := *m
	out.components = slices.Clone(m.components)
	for _, k := range components {
		if k < 0 || k >= m.Components() {
			return nil, fmt.Errorf("ica: there is no component %d among %d", k, m.Components())
		}
		out.components[k].Removed = true
	}
	return &out, nil
}

// Removed returns the components that Clean removes, in increasing order.
func (m *Model) Removed() []int {
	var removed []int
	for k, c := range m.components {
		if c.Removed {
			removed = append(removed, k)
		}
	}
	return removed
}

// Sources returns the value of every component in x, one sample of all channels.
// The result is stored in dst, which is allocated if nil and must not overlap x.
// Sources panics unless x has length Channels() and dst length Components().
func (m *Model) Sources(dst, x []float64) []float64 {
	dst = m.destination(dst, x, m.Components())
	for k := range m.components {
		dst[k] = m.source(k, x)
	}
	return dst
}

// Clean returns x, one sample of all channels, less the components that
// [Model.Without] chose. The rest of the signal is kept, even what lies outside
// the components that were fitted. If any component is removed, a sample lost (NaN)
// in one channel is lost in all.
//
// The result is stored in dst, which is allocated if nil and may be x itself. Clean
// panics unless both have length Channels().
func (m *Model) Clean(dst, x []float64) []float64 {
	dst = m.destination(dst, x, m.Channels())
	copy(dst, x)
	// The weights of one component are blind to the pattern of another, so they
	// can be taken out in turn.
	for k := range m.components {
		if c := &m.components[k]; c.Removed {
			vec.AddScaled(dst, -m.source(k, dst), c.Pattern)
		}
	}
	return dst
}

// CleanRows returns a copy of x in which every row has been through [Model.Clean].
func (m *Model) CleanRows(x mat.Matrix) (*mat.Dense, error) {
	if m.Channels() == 0 {
		return nil, errUnfitted
	}
	rows, cols, err := dims(x)
	if err != nil {
		return nil, err
	}
	if cols != m.Channels() {
		return nil, fmt.Errorf("ica: rows have %d channels but the model has %d", cols, m.Channels())
	}
	out := mat.DenseCopyOf(x)
	for i := range rows {
		m.Clean(out.RawRowView(i), out.RawRowView(i))
	}
	return out, nil
}

func (m *Model) source(k int, x []float64) (sum float64) {
	for i, w := range m.components[k].Weights {
		sum += w * (x[i] - m.mean[i])
	}
	return sum
}

// destination checks the sample x, and returns dst with length n.
func (m *Model) destination(dst, x []float64, n int) []float64 {
	if dst == nil {
		dst = make([]float64, n)
	}
	if len(x) != m.Channels() || len(dst) != n {
		panic(fmt.Sprintf("ica: dst and x have lengths %d and %d, want %d and %d", len(dst), len(x), n, m.Channels()))
	}
	return dst
}
