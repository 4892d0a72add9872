package main

import (
	"context"
	"fmt"
	"io"
	"strings"

	"gonum.org/v1/gonum/mat"

	"github.com/vigil/vigil/detect"
	"github.com/vigil/vigil/detect/eval"
	"github.com/vigil/vigil/detect/eyelid"
	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/device/sim"
)

// The simulated people are numbered. Those below trainers give the paper's 180 windows.
const (
	trainers = 10
	trials   = 6
	newcomer = trainers
)

func session(person uint64, closures int) sim.Settings {
	return sim.Settings{Person: sim.NewPerson(person), Rate: 512, Channels: []string{"Fp1"}, Dropouts: sim.Off, Script: sim.Cues(closures)}
}

func record(first, people uint64, closures int) ([]*device.Recording, error) {
	var recordings []*device.Recording
	for person := first; person < first+people; person++ {
		r, err := sim.Record(session(person, closures))
		if err != nil {
			return nil, err
		}
		recordings = append(recordings, r)
	}
	return recordings, nil
}

// subsets are those of the paper's Tables 4 to 6.
var subsets = [][]eyelid.Feature{
	{eyelid.Maximum, eyelid.Minimum},
	{eyelid.Sum, eyelid.Range},
	{eyelid.StdDev, eyelid.MedianDeviation},
	{eyelid.Maximum, eyelid.Minimum, eyelid.Sum},
	{eyelid.Minimum, eyelid.Sum, eyelid.Range},
	{eyelid.Sum, eyelid.StdDev, eyelid.MedianDeviation},
	{eyelid.Maximum, eyelid.Minimum, eyelid.Sum, eyelid.Range},
	{eyelid.Maximum, eyelid.Sum, eyelid.Range, eyelid.StdDev},
	{eyelid.Maximum, eyelid.Minimum, eyelid.StdDev, eyelid.MedianDeviation},
}

// experiment repeats the paper's on simulated people.
func experiment(ctx context.Context, w io.Writer) error {
	fmt.Fprintln(w, "The paper's experiments on simulated people. They say nothing of accuracy on real ones.")
	recordings, err := record(0, trainers, trials)
	if err != nil {
		return err
	}
	if err := offline(ctx, w, recordings); err != nil {
		return err
	}
	return online(ctx, w, recordings)
}

// offline classifies windows that were cut with the help of the labels.
func offline(ctx context.Context, w io.Writer, recordings []*device.Recording) error {
	x, classes, err := eyelid.Windows(ctx, recordings, nil)
	if err != nil {
		return err
	}
	all := eval.Resubstitution(len(classes))
	halves, err := eval.Shuffled(classes, 0.5, 1)
	if err != nil {
		return err
	}
	const heading = "\n%-44s%8s%9s\n"
	fmt.Fprintf(w, heading, fmt.Sprintf("%d windows: still, closing or opening", len(classes)), "SVM", "network")
	for i, test := range []eval.Fold{all, {Train: halves.Train, Test: all.Test}, halves} {
		name := fmt.Sprintf("test %c: train on %d, test on %d", 'A'+i, len(test.Train), len(test.Test))
		if err := compare(ctx, w, name, x, classes, test); err != nil {
			return err
		}
	}
	fmt.Fprintf(w, heading, "Test C with fewer than the six features", "SVM", "network")
	for _, subset := range subsets {
		columns, names := mat.NewDense(len(classes), len(subset), nil), make([]string, len(subset))
		for j, f := range subset {
			columns.SetCol(j, mat.Col(nil, int(f), x))
			names[j] = f.String()
		}
		if err := compare(ctx, w, strings.Join(names, ", "), columns, classes, halves); err != nil {
			return err
		}
	}
	return nil
}

// compare prints a line with the accuracy of both classifiers.
func compare(ctx context.Context, w io.Writer, name string, x *mat.Dense, classes []int, fold eval.Fold) error {
	var percent [2]float64
	for i, c := range []eyelid.Classifier{eyelid.SVM, eyelid.Network} {
		confusion, err := eval.CrossValidate(x, classes, []eval.Fold{fold}, func(x *mat.Dense, y []int) (detect.Classifier, error) {
			return c.Train(ctx, x, y, 1)
		})
		if err != nil {
			return err
		}
		percent[i] = 100 * confusion.Accuracy()
	}
	fmt.Fprintf(w, "  %-42s%7.1f%%%8.1f%%\n", name, percent[0], percent[1])
	return nil
}

// online runs the paper's detector and the untrained default one on new people.
func online(ctx context.Context, w io.Writer, recordings []*device.Recording) error {
	paper, err := eyelid.Train(ctx, recordings, eyelid.Settings{Paper: true})
	if err != nil {
		return err
	}
	people, err := record(newcomer, 5, 20)
	if err != nil {
		return err
	}
	fmt.Fprintf(w, "\n%-31s%15s%22s\n", "Online, 40 movements each", "the paper's", "default, untrained")
	for i, r := range people {
		fmt.Fprintf(w, "  new person %d%10s", i+1, "")
		for _, model := range []*eyelid.Model{paper, eyelid.Builtin()} {
			counts, err := follow(model, r)
			if err != nil {
				return err
			}
			fmt.Fprintf(w, "%6d found, %2d false", counts.TP, counts.FP)
		}
		fmt.Fprintln(w)
	}
	return ctx.Err()
}

// follow counts the closings and openings that a model finds in a simulated recording.
func follow(model *eyelid.Model, r *device.Recording) (eval.Counts, error) {
	d, err := model.NewDetector(r.Channels, eyelid.Options{})
	if err != nil {
		return eval.Counts{}, err
	}
	events, err := detect.Collect(d, r.Source())
	if err != nil {
		return eval.Counts{}, err
	}
	var movements []device.Label
	for _, l := range r.Labels {
		if l.Name == string(detect.Closed) {
			movements = append(movements,
				device.Label{Onset: l.Onset, Name: string(detect.Closing)}, device.Label{Onset: l.End(), Name: string(detect.Opening)})
		}
	}
	m, err := eval.Match(movements, events, eval.Each(detect.Closing, detect.Opening), 0.5)
	if err != nil {
		return eval.Counts{}, err
	}
	return m.Counts(), nil
}
