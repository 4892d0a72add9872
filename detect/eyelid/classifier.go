package eyelid

import (
	"context"
	"fmt"

	"gonum.org/v1/gonum/mat"

	"github.com/vigil/vigil/detect"
	"github.com/vigil/vigil/mlp"
	"github.com/vigil/vigil/svm"
)

// The classes of the paper's windows.
const (
	Still = iota
	Closing
	Opening
)

// A Classifier is one of the paper's two. It gives neither the size of the network
// nor the degree of the kernel.
type Classifier int

// The classifiers.
const (
	Network Classifier = iota + 1 // 8 tanh units, by steepest descent on squared error; the paper's choice
	SVM                           // with the kernel (x·y + 1)³
)

// Train fits the classifier to rows of features and their classes, such as those of
// [Windows]. The seed determines a network's first weights and the order of its rows.
func (c Classifier) Train(ctx context.Context, x mat.Matrix, classes []int, seed uint64) (detect.Classifier, error) {
	var b body
	if err := b.fit(ctx, c, x, classes, seed); err != nil {
		return nil, fmt.Errorf("eyelid: %w", err)
	}
	return b.classifier(), nil
}

func (b *body) fit(ctx context.Context, c Classifier, x mat.Matrix, classes []int, seed uint64) (err error) {
	switch c {
	case Network:
		// The paper adjusts the weights after each row. About as many steps serve any number.
		const adjustments = 40_000
		b.Network, err = mlp.TrainClassifier(ctx, x, classes, mlp.Settings{
			Hidden: []int{8}, Activation: mlp.Tanh, Output: mlp.Tanh, Loss: mlp.SquaredError, Optimizer: mlp.SteepestDescent,
			LearningRate: 0.02, BatchSize: 1, Epochs: 10 + adjustments/(len(classes)+1), Seed: seed,
		})
	case SVM:
		b.SVM, err = svm.TrainClassifier(ctx, x, classes, svm.Settings{Kernel: svm.Polynomial, Degree: 3, Gamma: 1, Coef0: 1})
	default:
		err = fmt.Errorf("no classifier %d", c)
	}
	return err
}
