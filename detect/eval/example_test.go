package eval_test

import (
	"context"
	"fmt"
	"log"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/vigil/vigil/detect"
	"github.com/vigil/vigil/detect/eval"
	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/svm"
)

func ExampleStates() {
	labels := []device.Label{{Onset: 0, Duration: 20, Name: "open"}, {Onset: 20, Duration: 10, Name: "closed"}}
	events := []detect.Event{{Time: 2.5, Kind: detect.Open}, {Time: 22.5, Kind: detect.Closed}}
	score, err := eval.States(labels, events, eval.Each(detect.Open, detect.Closed), 1)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(score)
	// Output:
	// true \ predicted  closed  open  unknown  sens.  spec.  prec.     F1
	// closed                 8     1        0  0.889  1.000  1.000  0.941
	// open                   0    18        1  0.947  0.889  0.947  0.947
	// accuracy 0.929, balanced accuracy 0.918, kappa 0.840
	// followed 1 of 1 changes, median delay 2.50 s
}

func ExampleMatch() {
	labels := []device.Label{{Onset: 3, Name: "blink"}, {Onset: 8, Name: "blink"}}
	events := []detect.Event{{Time: 3.4, Onset: 3.1, Kind: detect.Blink}}
	m, err := eval.Match(labels, events, eval.Each(detect.Blink), 0.3)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(m)
	// Output:
	// found 1, missed 1, false 0: sensitivity 0.500, precision 1.000, F1 0.667, median delay 0.40 s
}

func ExampleGridSearch() {
	// Four people, and a class that alternates along one feature.
	x, y, subjects := mat.NewDense(200, 1, nil), make([]int, 200), make([]int, 200)
	for i := range y {
		x.Set(i, 0, math.Mod(0.618*float64(i), 4))
		y[i], subjects[i] = int(x.At(i, 0))%2, i/50
	}
	folds, err := eval.BySubject(subjects, 0)
	if err != nil {
		log.Fatal(err)
	}
	ctx := context.Background()
	search, err := eval.GridSearch(ctx, []float64{0.001, 0.1, 10}, folds, 2, func(gamma float64, f eval.Fold) (float64, error) {
		m, err := eval.CrossValidate(x, y, []eval.Fold{f}, func(x *mat.Dense, y []int) (*svm.Classifier, error) {
			return svm.TrainClassifier(ctx, x, y, svm.Settings{Gamma: gamma})
		})
		if err != nil {
			return 0, err
		}
		return m.BalancedAccuracy(), nil
	})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("gamma", search.Best)
	// Output:
	// gamma 10
}
