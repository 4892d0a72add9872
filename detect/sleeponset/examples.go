package sleeponset

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/vigil/vigil/detect"
	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/internal/stream"
)

// An example is a labelled row of features.
type example struct {
	row   []float64
	good  inputSet
	level int
}

// examples are in the order of their recordings, and then of time.
type examples []example

// add appends the labelled windows of r.
func (e examples) add(ctx context.Context, r *device.Recording, leads []detect.Lead, l layout) (examples, error) {
	f, err := newFront(r.Channels, leads, l)
	if err != nil {
		return e, err
	}
	timeline := stream.NewTimeline(Relabel(r.Labels), levels[:]...)
	err = f.Replay(r, func() error {
		if f.step(); f.good&bothEEG != 0 {
			if level := slices.Index(levels[:], timeline.Over(f.span())); level >= 0 {
				e = append(e, example{slices.Clone(f.row), f.good, level})
			}
		}
		return ctx.Err()
	})
	return e, err
}

func (e examples) where(keep func(example) bool) examples {
	return slices.DeleteFunc(slices.Clone(e), func(x example) bool { return !keep(x) })
}

// count returns the number of examples of each level.
func (e examples) count() (n [len(levels)]int) {
	for _, x := range e {
		n[x.level]++
	}
	return n
}

// levels returns those with enough examples to learn from.
func (e examples) levels() []int {
	var enough []int
	for level, n := range e.count() {
		if n >= leastRows {
			enough = append(enough, level)
		}
	}
	return enough
}

// thin returns about as many examples as asked for, evenly spread. The levels keep
// their shares, except that none is thinned to fewer than can be learnt from.
func (e examples) thin(most int) examples {
	if len(e) <= most {
		return e
	}
	var credit [len(levels)]float64
	count := e.count()
	return e.where(func(x example) bool {
		credit[x.level] += max(float64(most)/float64(len(e)), 2*leastRows/float64(count[x.level]))
		if credit[x.level] < 1 {
			return false
		}
		credit[x.level]--
		return true
	})
}

// table returns the given columns of the rows, and their levels.
func (e examples) table(columns []int) (*mat.Dense, []int) {
	x, y := mat.NewDense(len(e), len(columns), nil), make([]int, len(e))
	for i, example := range e {
		gather(x.RawRowView(i), example.row, columns)
		y[i] = example.level
	}
	return x, y
}

// having returns the examples in which all of a set of inputs are good.
func (e examples) having(set inputSet) examples {
	return e.where(func(x example) bool { return x.good.covers(set) })
}
