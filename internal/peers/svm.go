package main

import (
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/vigil/vigil/svm"
)

func svmWorkloads() []workload {
	return []workload{
		{name: "svc-train", target: 4, module: "svm", setup: svcTrain(svmRows, svmCols)},
		{name: "svr-train", target: 4, module: "svm", setup: svrTrain},
		{name: "svc-predict", target: 10, oneDAL: 4.5, module: "svm", setup: svcPredict(svmRows, svmCols)},
		{name: "svc-train-wide", target: 3.5, module: "svm", setup: svcTrain(6000, 128)},
		{name: "svc-predict-wide", target: 2, module: "svm", setup: svcPredict(6000, 128)},
		{name: "svc-train-linear", target: 2, module: "svm", setup: svcTrainLinear},
	}
}

const (
	svmRows, svmCols = 10000, 12
	// Trained models are compared by their values on svmProbes rows. Each side
	// stops at its own point within the tolerance of 0.001.
	svmProbes    = 500
	svmAgreement = 2e-3
)

// svmSettings are repeated in timing/svm_peer.py. Gamma is one over the features.
var svmSettings = svm.Settings{C: 1, Epsilon: 0.1, Tolerance: 1e-3, CacheBytes: 200 << 20, Unscaled: true}

// overlappingClasses returns two normal classes, -1 and 1, whose means lie 2.4
// standard deviations apart. The best classifier gets 11.5% of them wrong.
func overlappingClasses(rows, cols int, seed uint64) (x *mat.Dense, y []int) {
	x, y = mat.NewDense(rows, cols, normals(rows*cols, seed)), make([]int, rows)
	for i := range y {
		y[i] = 1 - 2*(i%2)
		floats.AddConst(1.2*float64(y[i])/math.Sqrt(float64(cols)), x.RawRowView(i))
	}
	return x, y
}

func svmTable(x *mat.Dense) array {
	raw := x.RawMatrix()
	return array{raw.Data, []int{raw.Rows, raw.Cols}}
}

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

func svcTrain(rows, cols int) func(context.Context, string) (job, error) {
	return func(ctx context.Context, _ string) (job, error) {
		x, y := overlappingClasses(rows, cols, 1)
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
func svcPredict(rows, cols int) func(context.Context, string) (job, error) {
	return func(ctx context.Context, _ string) (job, error) {
		x, y := overlappingClasses(rows, cols, 1)
		fresh, labels := overlappingClasses(rows, cols, 2)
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
}

// svcTrainLinear compares planes by their primal objective. LIBLINEAR stops far
// sooner and penalises the bias, so its plane is near ours and must be no better.
func svcTrainLinear(ctx context.Context, _ string) (job, error) {
	const cols = 51
	x, y := overlappingClasses(svmRows, cols, 1)
	settings := svmSettings
	settings.Kernel = svm.Linear
	objective := func(plane []float64) float64 {
		w, bias := plane[:cols], plane[cols]
		sum := floats.Dot(w, w) / 2
		for i, label := range y {
			sum += settings.C * max(0, 1-float64(label)*(floats.Dot(w, x.RawRowView(i))+bias))
		}
		return sum
	}
	var model *svm.Classifier
	return job{
		inputs: map[string]array{"x": svmTable(x), "y": {data: svmLabels(y)}},
		run: func() (err error) {
			model, err = svm.TrainClassifier(ctx, x, y, settings)
			return err
		},
		result: func() (plane []float64) {
			bias := model.Decision(nil, make([]float64, cols))[0]
			for j := range cols {
				unit := make([]float64, cols)
				unit[j] = 1
				plane = append(plane, model.Decision(nil, unit)[0]-bias)
			}
			return append(plane, bias)
		},
		agree: func(ours, peer []float64) error {
			if a, b := objective(ours), objective(peer); !(a <= b*(1+1e-5) && b <= a*1.01) {
				return fmt.Errorf("the objective is %v here and %v there", a, b)
			}
			return nil
		},
	}, nil
}
