package main

import (
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/vigil/vigil/svm"
)

func svmWorkloads() []workload {
	return []workload{
		{name: "svc-train", target: 4, module: "svm", setup: svcTrain},
		{name: "svr-train", target: 4, module: "svm", setup: svrTrain},
		{name: "svc-predict", target: 10, module: "svm", setup: svcPredict},
	}
}

const (
	svmRows, svmCols = 10000, 12
	// Trained models are compared by their values on svmProbes rows. Each side
	// stops at its own point within the tolerance of 0.001.
	svmProbes    = 500
	svmAgreement = 2e-3
)

// svmSettings are repeated in timing/svm_peer.py.
var svmSettings = svm.Settings{Gamma: 1.0 / svmCols, C: 1, Epsilon: 0.1, Tolerance: 1e-3, CacheBytes: 200 << 20, Unscaled: true}

// overlappingClasses returns two normal classes, -1 and 1, of which the best
// classifier gets 11% wrong.
func overlappingClasses(seed uint64) (x *mat.Dense, y []int) {
	x, y = mat.NewDense(svmRows, svmCols, normals(svmRows*svmCols, seed)), make([]int, svmRows)
	for i := range y {
		y[i] = 1 - 2*(i%2)
		for j := range svmCols {
			x.Set(i, j, x.At(i, j)+0.35*float64(y[i]))
		}
	}
	return x, y
}

func svmTable(x *mat.Dense) array { return array{x.RawMatrix().Data, []int{svmRows, svmCols}} }

func svmLabels(y []int) []float64 {
	labels := make([]float64, len(y))
	for i, label := range y {
		labels[i] = float64(label)
	}
	return labels
}

// svmProbe returns f of the first rows of x.
func svmProbe(x *mat.Dense, f func(row []float64) float64) []float64 {
	values := make([]float64, svmProbes)
	for i := range values {
		values[i] = f(x.RawRowView(i))
	}
	return values
}

func svcTrain(ctx context.Context, _ string) (job, error) {
	x, y := overlappingClasses(1)
	var model *svm.Classifier
	return job{
		inputs: map[string]array{"x": svmTable(x), "y": {data: svmLabels(y)}},
		run: func() (err error) {
			model, err = svm.TrainClassifier(ctx, x, y, svmSettings)
			return err
		},
		result: func() []float64 {
			return svmProbe(x, func(row []float64) float64 { return model.Decision(nil, row)[0] })
		},
		agree: within(svmAgreement),
	}, nil
}

func svrTrain(ctx context.Context, _ string) (job, error) {
	x, y := mat.NewDense(svmRows, svmCols, normals(svmRows*svmCols, 1)), normals(svmRows, 2)
	for i, noise := range y {
		y[i] = math.Sin(x.At(i, 0)) + 0.5*x.At(i, 1) + 0.3*noise
	}
	var model *svm.Regressor
	return job{
		inputs: map[string]array{"x": svmTable(x), "y": {data: y}},
		run: func() (err error) {
			model, err = svm.TrainRegressor(ctx, x, y, svmSettings)
			return err
		},
		result: func() []float64 { return svmProbe(x, model.Predict) },
		agree:  within(svmAgreement),
	}, nil
}

// svcPredict labels fresh rows with the model of svcTrain.
func svcPredict(ctx context.Context, _ string) (job, error) {
	x, y := overlappingClasses(1)
	fresh, labels := overlappingClasses(2)
	model, err := svm.TrainClassifier(ctx, x, y, svmSettings)
	return job{
		inputs: map[string]array{"x": svmTable(x), "y": {data: svmLabels(y)}, "fresh": svmTable(fresh)},
		run: func() error {
			_, err := model.PredictBatch(labels, fresh, 1)
			return err
		},
		result: func() []float64 { return svmLabels(labels) },
		// Each side trained its own model, so rows on the boundary may differ.
		agree: func(ours, peer []float64) error {
			for i, label := range ours {
				if d := model.Decision(nil, fresh.RawRowView(i))[0]; label != peer[i] && math.Abs(d) > svmAgreement {
					return fmt.Errorf("row %d has the decision value %v here and the label %v there", i, d, peer[i])
				}
			}
			return nil
		},
	}, err
}
