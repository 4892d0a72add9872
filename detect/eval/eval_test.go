package eval_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/vigil/vigil/detect"
	"github.com/vigil/vigil/detect/eval"
	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/svm"
)

const rounding = 1e-12

var eyes = eval.Each(detect.Open, detect.Closed)

func label(onset, duration float64, name detect.Kind) device.Label {
	return device.Label{Onset: onset, Duration: duration, Name: string(name)}
}

func event(time, onset float64, kind detect.Kind) detect.Event {
	return detect.Event{Time: time, Onset: onset, Kind: kind}
}

func TestConfusion(t *testing.T) {
	var m eval.Confusion[int]
	require.True(t, math.IsNaN(m.Accuracy()) && math.IsNaN(m.BalancedAccuracy()) && math.IsNaN(m.Kappa()))
	require.Contains(t, m.String(), "accuracy -,")
	for truth, row := range [][]int{{20, 5}, {10, 65}} {
		for predicted, n := range row {
			for range n {
				m.Add(truth, predicted)
			}
		}
	}
	c := m.Class(0)
	require.Equal(t, eval.Counts{TP: 20, FN: 5, FP: 10, TN: 65}, c)
	require.Equal(t, eval.Counts{TN: 100}, m.Class(7))
	require.InDeltaSlice(t,
		[]float64{0.85, 0.85, 0.8, 65.0 / 75, 2.0 / 3, 40.0 / 55, (0.8 + 65.0/75) / 2, 0.625},
		[]float64{m.Accuracy(), c.Accuracy(), c.Sensitivity(), c.Specificity(), c.Precision(), c.F1(), m.BalancedAccuracy(), m.Kappa()},
		rounding)

	sum := eval.NewConfusion(1, 2)
	sum.Merge(&m)
	sum.Merge(sum)
	require.Equal(t, []int{1, 2, 0}, sum.Classes())
	require.Equal(t, []int{200, 10, 0}, []int{sum.Total(), sum.Count(0, 1), sum.Count(0, 9)})
	require.InDelta(t, m.BalancedAccuracy(), sum.BalancedAccuracy(), rounding)
}

func TestWideTableIsNumbered(t *testing.T) {
	m := eval.NewConfusion(detect.SlightlyDrowsy, detect.ModeratelyDrowsy, detect.Sleep)
	m.Add(detect.Sleep, detect.Sleep)
	require.Contains(t, m.String(), "(1)  (2)  (3)")
	require.Contains(t, m.String(), "(2) moderately-drowsy")
}

// Table I of the alpha wave paper counts the start points of eight people.
func TestAlphaWaveTable(t *testing.T) {
	tp, fp, fn := []int{20, 17, 25, 15, 28, 29, 11, 20}, []int{1, 1, 2, 1, 4, 1, 1, 2}, []int{0, 1, 1, 0, 1, 2, 3, 2}
	var sensitivity, precision []float64
	for p := range tp {
		var labels []device.Label
		var events []detect.Event
		for i := range tp[p] + fn[p] {
			at := 10 * float64(i)
			labels = append(labels, label(at, 0, detect.AlphaStart))
			if i < tp[p] {
				events = append(events, event(at+1, at+0.5, detect.AlphaStart))
			}
			if i < fp[p] {
				events = append(events, event(at+2, at+0.6, detect.AlphaStart))
			}
		}
		m, err := eval.Match(labels, events, eval.Each(detect.AlphaStart), 0.5)
		require.NoError(t, err)
		require.Equal(t, eval.Counts{TP: tp[p], FP: fp[p], FN: fn[p]}, m.Counts())
		sensitivity, precision = append(sensitivity, 100*m.Counts().Sensitivity()), append(precision, 100*m.Counts().Precision())
	}
	summary := func(x []float64) string { return fmt.Sprintf("%.1f ± %.1f", stat.Mean(x, nil), stat.StdDev(x, nil)) }
	require.Equal(t, "93.8 ± 6.9", summary(sensitivity))
	require.Equal(t, "92.8 ± 2.9", summary(precision))
}

// randomStream returns labels and events on a grid, so that times often coincide.
func randomStream(r *rand.Rand) (labels []device.Label, events []detect.Event) {
	kinds := []detect.Kind{detect.Open, detect.Closed, detect.Unknown, detect.Blink}
	quarters := func(n int) float64 { return float64(r.IntN(n)) / 4 }
	for at := 0.0; at < 40; at += quarters(24) {
		labels = append(labels, label(at, quarters(24), kinds[r.IntN(2)]))
	}
	for at := quarters(12); at < 45; at += quarters(12) {
		events = append(events, event(at, at-quarters(4), kinds[r.IntN(4)]))
	}
	return labels, events
}

func TestStatesAgainstEverySecond(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for range 200 {
		labels, events := randomStream(r)
		guard := float64(r.IntN(4)) / 2
		want := eval.NewConfusion(detect.Closed, detect.Open)
		for _, l := range labels {
			for at := math.Floor(l.Onset+guard) + 1; at <= l.End(); at++ {
				state := detect.Unknown
				for _, e := range events {
					if e.Time <= at && e.Kind != detect.Blink {
						state = e.Kind
					}
				}
				want.Add(detect.Kind(l.Name), state)
			}
		}
		got, err := eval.States(labels, events, eyes, guard)
		require.NoError(t, err)
		require.Equal(t, *want, got.Confusion)
	}
}

func TestMatchAgainstFullSearch(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 2))
	for range 200 {
		labels, events := randomStream(r)
		ignore := label(20, 5, "ignore")
		missed, want := slices.Clone(labels), eval.Counts{}
		for _, e := range events {
			near := func(l device.Label) bool { return l.Onset-0.5 <= e.Onset && e.Onset <= l.End()+0.5 }
			if i := slices.IndexFunc(missed, func(l device.Label) bool { return near(l) && l.Name == string(e.Kind) }); i >= 0 {
				missed = slices.Delete(missed, i, i+1)
				want.TP++
			} else if eyes[e.Kind] != "" && !near(ignore) {
				want.FP++
			}
		}
		want.FN = len(missed)
		got, err := eval.Match(append(labels, ignore), events, eyes, 0.5)
		require.NoError(t, err)
		require.Equal(t, want, got.Counts())
		require.ElementsMatch(t, missed, got.Missed)
	}
}

func TestDelaysAndOverlap(t *testing.T) {
	labels := []device.Label{
		label(0, 10, "Eyes open"), label(10, 2, "CLOSED"), label(12, 8, detect.Closed), label(20, 10, detect.Open),
		label(30, 2, detect.Closed), label(32, 8, detect.Open), label(14, 2, "ignore"), label(0, -1, "remark"),
	}
	events := []detect.Event{event(1, 0, detect.Open), event(13, 11, detect.Closed), event(21, 19, detect.Open)}
	s, err := eval.States(labels, events, eyes, 0)
	require.NoError(t, err)
	require.Equal(t, eval.Delays{3, 1, 0}, s.Delays)
	require.Equal(t, 1, s.Missed)
	require.Equal(t, 38, s.Total())

	share, err := eval.Overlap(labels, events, eyes, detect.Closed)
	require.NoError(t, err)
	require.InDelta(t, 0.6, share, rounding)
	require.InDelta(t, 2.5, eval.Delays{9, 1, 3, 2}.Median(), rounding)
}

func TestBadInput(t *testing.T) {
	second := func(_ any, err error) error { return err }
	x, y := mat.NewDense(2, 1, []float64{0, 1}), []int{0, 1}
	train := func(*mat.Dense, []int) (detect.Classifier, error) { return nil, errors.New("no luck") }
	for want, err := range map[string]error{
		"no classes":            second(eval.States(nil, nil, nil, 0)),
		"guard is -1":           second(eval.States(nil, nil, eyes, -1)),
		"tolerance is NaN":      second(eval.Match(nil, nil, eyes, math.NaN())),
		`label 1 ("open")`:      second(eval.States([]device.Label{label(0, math.Inf(1), detect.Open)}, nil, eyes, 0)),
		"event 1 (open)":        second(eval.Overlap(nil, []detect.Event{event(math.NaN(), 0, detect.Open)}, eyes, detect.Open)),
		"two subjects, not 1":   second(eval.BySubject([]int{4, 4}, 0)),
		"3 folds of 2 subjects": second(eval.BySubject([]int{4, 5}, 3)),
		"2 folds of 0 windows":  second(eval.ByBlock(nil, 2, 0)),
		"window 1 runs":         second(eval.ByBlock([]eval.Window{{}, {Start: 1}}, 2, 0)),
		"left to train on":      second(eval.ByBlock([]eval.Window{{End: 1}, {Start: 1, End: 2}}, 2, 5)),
		"share to train on":     second(eval.Leading(y, 70)),
		"left to test on":       second(eval.Shuffled(y, 0.5, 1)),
		"no folds":              second(eval.CrossValidate(x, y, nil, train)),
		"2 rows but 1 labels":   second(eval.CrossValidate(x, y[:1], nil, train)),
		"no row 2 among 2":      second(eval.CrossValidate(x, y, []eval.Fold{eval.Resubstitution(3)}, train)),
		"fold 1: no luck":       second(eval.CrossValidate(x, y, []eval.Fold{eval.Resubstitution(2)}, train)),
		"no candidates":         second(eval.GridSearch[int](t.Context(), nil, nil, 0, nil)),
	} {
		require.ErrorContains(t, err, want)
		require.ErrorContains(t, err, "eval: ")
	}
}

func TestSplits(t *testing.T) {
	folds, err := eval.BySubject([]string{"b", "a", "b", "c"}, 2)
	require.NoError(t, err)
	require.Equal(t, []eval.Fold{{Train: []int{1}, Test: []int{0, 2, 3}}, {Train: []int{0, 2, 3}, Test: []int{1}}}, folds)

	groups := slices.Repeat([]int{0, 1}, 10)
	fold, err := eval.Leading(groups, 0.7)
	require.NoError(t, err)
	require.Equal(t, []int{14, 15, 16, 17, 18, 19}, fold.Test)

	fold, err = eval.Shuffled(groups, 0.7, 3)
	require.NoError(t, err)
	require.ElementsMatch(t, []int{0, 0, 0, 1, 1, 1}, eval.Pick(groups, fold.Test))
	require.ElementsMatch(t, eval.Resubstitution(20).Test, slices.Concat(fold.Train, fold.Test))
	again, _ := eval.Shuffled(groups, 0.7, 3)
	other, _ := eval.Shuffled(groups, 0.7, 4)
	require.Equal(t, fold, again)
	require.NotEqual(t, fold, other)
}

// Noise with an offset and an arbitrary label for each recording holds nothing to
// learn, yet a shuffled split of its half-overlapping windows scores well.
func TestOverlappingWindowsLeak(t *testing.T) {
	const recordings, each, width = 60, 10, 16
	var (
		r           = rand.New(rand.NewPCG(15, 15))
		x           = mat.NewDense(recordings*each, width, nil)
		y, subjects []int
		windows     []eval.Window
	)
	for s := range recordings {
		offset, class := 30*float64(s), r.IntN(2)
		signal := make([]float64, (each+1)*width/2)
		for i := range signal {
			signal[i] = offset + r.NormFloat64()
		}
		for w := range each {
			x.SetRow(len(y), signal[w*width/2:][:width])
			y, subjects = append(y, class), append(subjects, s)
			windows = append(windows, eval.Window{Recording: s, Start: float64(w), End: float64(w + 2)})
		}
	}
	accuracy := func(folds ...eval.Fold) float64 {
		m, err := eval.CrossValidate(x, y, folds, func(x *mat.Dense, y []int) (*svm.Classifier, error) {
			return svm.TrainClassifier(t.Context(), x, y, svm.Settings{Gamma: 30})
		})
		require.NoError(t, err)
		return m.BalancedAccuracy()
	}
	shuffled, err := eval.Shuffled(subjects, 0.7, 1)
	require.NoError(t, err)
	require.Greater(t, accuracy(shuffled), 0.95)
	apart, err := eval.BySubject(subjects, 6)
	require.NoError(t, err)
	require.InDelta(t, 0.5, accuracy(apart...), 0.15)

	// Blocks share no sample, though they do share each recording's offset.
	blocks, err := eval.ByBlock(windows, 3, 1)
	require.NoError(t, err)
	var tested []int
	for _, f := range blocks {
		tested = append(tested, f.Test...)
		nearest := math.Inf(1)
		for _, a := range eval.Pick(windows, f.Train) {
			for _, b := range eval.Pick(windows, f.Test) {
				if a.Recording == b.Recording {
					nearest = min(nearest, max(a.Start-b.End, b.Start-a.End))
				}
			}
		}
		require.Equal(t, 1.0, nearest)
	}
	slices.Sort(tested)
	require.Equal(t, eval.Resubstitution(len(y)).Test, tested)
}

func TestGridSearch(t *testing.T) {
	candidates := []float64{math.NaN(), 1, 3, -3, 2}
	folds, err := eval.BySubject([]int{0, 1, 2, 3, 4, 5, 6}, 0)
	require.NoError(t, err)
	score := func(c float64, f eval.Fold) (float64, error) { return c * c * math.Sqrt(float64(f.Test[0]-1)), nil }
	fail := func(c float64, f eval.Fold) (float64, error) {
		if c > 1 && f.Test[0] > 2 {
			return 0, errors.New("no luck")
		}
		return 0, nil
	}
	want, err := eval.GridSearch(t.Context(), candidates, folds, 0, score)
	require.NoError(t, err)
	require.Equal(t, 3.0, want.Best)
	for _, workers := range []int{1, 2, 5, 100} {
		got, err := eval.GridSearch(t.Context(), candidates, folds, workers, score)
		require.NoError(t, err)
		require.Equal(t, fmt.Sprint(want), fmt.Sprint(got))
		_, err = eval.GridSearch(t.Context(), candidates, folds, workers, fail)
		require.EqualError(t, err, "eval: candidate 3, fold 4: no luck")
	}

	_, err = eval.GridSearch(t.Context(), candidates[:1], folds, 0, score)
	require.ErrorContains(t, err, "no candidate has a score")
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, err = eval.GridSearch(ctx, candidates, folds, 2, score)
	require.ErrorIs(t, err, context.Canceled)
}

func BenchmarkStates(b *testing.B) {
	var labels []device.Label
	var events []detect.Event
	for i := range 2880 { // a day in epochs of 30 s
		at, kind := 30*float64(i), []detect.Kind{detect.Open, detect.Closed}[i%2]
		labels, events = append(labels, label(at, 30, kind)), append(events, event(at+2, at, kind))
	}
	b.ReportAllocs()
	for b.Loop() {
		if _, err := eval.States(labels, events, eyes, 0); err != nil {
			b.Fatal(err)
		}
	}
}
