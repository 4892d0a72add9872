package mlp

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/vigil/vigil/internal/dataset"
)

// A Classifier is a trained network with one output for each class.
type Classifier struct {
	net     network
	classes []int
}

// TrainClassifier trains a network to give the label y[i] to row i of x. Labels
// are any integers, of at least two values. It returns an error that wraps
// [ErrDiverged] if the steps are too long, or the context's if that ends first.
func TrainClassifier(ctx context.Context, x mat.Matrix, y []int, s Settings) (*Classifier, error) {
	c, err := trainClassifier(ctx, x, y, s)
	return c, prefix(err)
}

func trainClassifier(ctx context.Context, x mat.Matrix, y []int, s Settings) (*Classifier, error) {
	data, err := dataset.Copy(x)
	if err != nil {
		return nil, err
	}
	rows, cols := data.Dims()
	classes, err := dataset.Classes(y, rows)
	if err != nil {
		return nil, err
	}
	s.Output = cmp.Or(s.Output, Softmax)
	if err := checkOutput(s.Output, classifierKind); err != nil {
		return nil, err
	}
	if s, err = s.resolve(cols, len(classes)); err != nil {
		return nil, err
	}
	p := problem{outputs: len(classes)}
	if p.train, err = labelled(data, y, classes); err != nil {
		return nil, err
	}
	p.validation, err = s.Validation.samples(cols, func(x *mat.Dense) (samples, error) {
		return labelled(x, s.Validation.Labels, classes)
	})
	if err != nil {
		return nil, err
	}
	net, err := p.solve(ctx, s)
	if err != nil {
		return nil, err
	}
	return &Classifier{net, classes}, nil
}

// labelled pairs each row with the number of its class.
func labelled(x *mat.Dense, y, classes []int) (samples, error) {
	if rows, _ := x.Dims(); len(y) != rows {
		return samples{}, fmt.Errorf("%d rows but %d labels", rows, len(y))
	}
	s := samples{x: x, class: make([]int, len(y))}
	for i, label := range y {
		var ok bool
		if s.class[i], ok = slices.BinarySearch(classes, label); !ok {
			return samples{}, fmt.Errorf("row %d is of class %d, which no training row is", i, label)
		}
	}
	return s, nil
}

// Features returns the length of the rows that the model takes.
func (c *Classifier) Features() int { return c.net.features() }

// Classes returns a copy of the labels, in increasing order.
func (c *Classifier) Classes() []int { return slices.Clone(c.classes) }

// Predict returns the label whose output is greatest: the least of them in a
// tie, or if x holds a NaN. It allocates nothing, and panics if x does not have
// [Classifier.Features] values.
func (c *Classifier) Predict(x []float64) int {
	best, _ := c.net.run(nil, x)
	return c.classes[best]
}

// Outputs stores the network's output for each of [Classifier.Classes] in dst,
// which is allocated if nil, and returns it. It panics if dst or x has the wrong
// length.
func (c *Classifier) Outputs(dst, x []float64) []float64 {
	if dst == nil {
		dst = make([]float64, len(c.classes))
	}
	if len(dst) != len(c.classes) {
		panic(fmt.Sprintf("mlp: room for %d outputs but %d classes", len(dst), len(c.classes)))
	}
	c.net.run(dst, x)
	c.net.output.apply(dst, len(dst), len(dst))
	return dst
}

// Probabilities is like [Classifier.Outputs], but its values sum to one. Softmax
// outputs do so already. Others are taken as their height above the target of a
// wrong class, and divided by the sum, which is a rougher estimate.
func (c *Classifier) Probabilities(dst, x []float64) []float64 {
	dst = c.Outputs(dst, x)
	if c.net.output != Softmax {
		const floor = 1e-300 // shares out evenly a row that every output rejects
		for k, v := range dst {
			dst[k] = max(v-c.net.output.off(), floor)
		}
		normalise(dst)
	}
	return dst
}

// PredictBatch stores the label for each row of x in dst, which is allocated if
// nil, and returns it. If workers is above one, that many
// goroutines share the rows, with the same results.
func (c *Classifier) PredictBatch(dst []int, x mat.Matrix, workers int) ([]int, error) {
	dst, err := dataset.MapRows(dst, x, c.Features(), workers, c.Predict)
	return dst, prefix(err)
}
