package eval

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
)

// A Fold lists the rows to train on and those to test on, in increasing order.
type Fold struct {
	Train, Test []int
}

// BySubject returns folds in which nobody is both trained and tested on. It takes
// the subject of each row, and deals the subjects to the folds in turn, in order
// of first appearance. Zero folds means one each: leave one subject out.
func BySubject[S comparable](subjects []S, folds int) ([]Fold, error) {
	people := groupRows(subjects)
	folds = cmp.Or(folds, len(people))
	switch {
	case len(people) < 2:
		return nil, fmt.Errorf("eval: a split by subject needs two subjects, not %d", len(people))
	case folds < 2 || folds > len(people):
		return nil, fmt.Errorf("eval: cannot make %d folds of %d subjects", folds, len(people))
	}
	home := make([]int, len(subjects))
	for p, rows := range people {
		for _, i := range rows {
			home[i] = p % folds
		}
	}
	return foldsOf(home, folds), nil
}

// Stratified returns folds that each have the classes in about the shares of the whole. It takes the
// class of each row, and deals the rows of each class out in random order.
//
// It suits rows that are independent, such as one for each subject or trial. Windows of one recording
// are not, and need [BySubject] or [ByBlock].
func Stratified[C comparable](classes []C, folds int, seed uint64) ([]Fold, error) {
	if folds < 2 || folds > len(classes) {
		return nil, fmt.Errorf("eval: cannot make %d folds of %d rows", folds, len(classes))
	}
	home := make([]int, len(classes))
	for place, row := range slices.Concat(shuffled(groupRows(classes), seed)...) {
		home[row] = place % folds
	}
	return foldsOf(home, folds), nil
}

// foldsOf returns the folds that each test the rows whose home they are, and train on the rest.
func foldsOf(home []int, folds int) []Fold {
	split := make([]Fold, folds)
	for f := range split {
		split[f] = foldOf(len(home), func(i int) bool { return home[i] != f }, func(i int) bool { return home[i] == f })
	}
	return split
}

// A Window is the stretch of a recording from which a row was computed.
type Window struct {
	Recording  int     // any number that tells recordings apart
	Start, End float64 // in seconds
}

// ByBlock cuts each recording into as many consecutive blocks as there are folds,
// with equal numbers of windows, and tests on one block of each in every fold. A
// window is left out of training if it comes within gap seconds of the block under
// test, so even with no gap none shares a sample with it.
func ByBlock(windows []Window, folds int, gap float64) ([]Fold, error) {
	if folds < 2 || folds > len(windows) {
		return nil, fmt.Errorf("eval: cannot make %d folds of %d windows", folds, len(windows))
	}
	if err := check(nil, "gap", gap); err != nil {
		return nil, err
	}
	ids := make([]int, len(windows))
	for i, w := range windows {
		if !(-maxTime <= w.Start && w.Start <= w.End && w.End <= maxTime) {
			return nil, fmt.Errorf("eval: window %d runs from %g s to %g s", i, w.Start, w.End)
		}
		ids[i] = w.Recording
	}
	recordings := groupRows(ids)
	for _, rows := range recordings {
		slices.SortStableFunc(rows, func(a, b int) int { return cmp.Compare(windows[a].Start, windows[b].Start) })
	}
	split := make([]Fold, folds)
	for f := range split {
		train, test := make([]bool, len(windows)), make([]bool, len(windows))
		for _, rows := range recordings {
			edge := func(f int) int64 { return int64(len(rows)) * int64(f) / int64(folds) }
			block := period{math.Inf(1), math.Inf(-1)}
			for _, i := range rows[edge(f):edge(f+1)] {
				test[i] = true
				block = period{min(block.start, windows[i].Start), max(block.end, windows[i].End)}
			}
			for _, i := range rows {
				train[i] = !test[i] && (windows[i].End+gap <= block.start || windows[i].Start-gap >= block.end)
			}
		}
		split[f] = foldOf(len(windows), func(i int) bool { return train[i] }, func(i int) bool { return test[i] })
		if err := split[f].check(len(windows)); err != nil {
			return nil, fmt.Errorf("eval: fold %d of %d, with a gap of %g s: %w", f+1, folds, gap, err)
		}
	}
	return split, nil
}

// Leading trains on the given share of each group's rows, the first ones, and
// tests on the rest, as when a calibration is followed by use. It takes the group
// of each row, such as its subject or its class. A group of two rows or more has
// at least one on each side.
func Leading[G comparable](groups []G, share float64) (Fold, error) {
	return holdOut(groupRows(groups), len(groups), share)
}

// Shuffled is [Leading] with the rows of each group in random order. By subject
// and with a share of 0.7 it is the split of the sleep onset paper. By class and
// with a share of 0.5 it is test C of the eyelid paper, and becomes its test B if
// Test is replaced by that of [Resubstitution].
//
// Neighbouring windows fall on both sides, so it overstates accuracy.
func Shuffled[G comparable](groups []G, share float64, seed uint64) (Fold, error) {
	return holdOut(shuffled(groupRows(groups), seed), len(groups), share)
}

// shuffled puts the rows of each group in random order, and returns the groups.
func shuffled(members [][]int, seed uint64) [][]int {
	random := rand.New(rand.NewPCG(seed, 0))
	for _, rows := range members {
		random.Shuffle(len(rows), func(i, j int) { rows[i], rows[j] = rows[j], rows[i] })
	}
	return members
}

// Resubstitution trains and tests on all of n rows, as test A of the eyelid paper
// does. It shows how well a model fits, and nothing of how well it predicts.
func Resubstitution(n int) Fold {
	all := func(int) bool { return true }
	return foldOf(n, all, all)
}

func holdOut(members [][]int, n int, share float64) (Fold, error) {
	if !(share > 0 && share < 1) {
		return Fold{}, fmt.Errorf("eval: the share to train on is %g, not between 0 and 1", share)
	}
	train := make([]bool, n)
	for _, rows := range members {
		k := int(math.Round(share * float64(len(rows))))
		for _, i := range rows[:max(1, min(k, len(rows)-1))] {
			train[i] = true
		}
	}
	f := foldOf(n, func(i int) bool { return train[i] }, func(i int) bool { return !train[i] })
	if err := f.check(n); err != nil {
		return Fold{}, fmt.Errorf("eval: %d rows in %d groups: %w", n, len(members), err)
	}
	return f, nil
}

// groupRows returns the rows of each group, in order of first appearance.
func groupRows[G comparable](groups []G) [][]int {
	var members [][]int
	place := map[G]int{}
	for i, g := range groups {
		p, ok := place[g]
		if !ok {
			p, place[g] = len(members), len(members)
			members = append(members, nil)
		}
		members[p] = append(members[p], i)
	}
	return members
}

func foldOf(n int, train, test func(row int) bool) Fold {
	var f Fold
	for i := range n {
		if train(i) {
			f.Train = append(f.Train, i)
		}
		if test(i) {
			f.Test = append(f.Test, i)
		}
	}
	return f
}

// check reports whether f can be run on n rows.
func (f Fold) check(n int) error {
	switch {
	case len(f.Train) == 0:
		return errors.New("no rows are left to train on")
	case len(f.Test) == 0:
		return errors.New("no rows are left to test on")
	}
	for _, i := range slices.Concat(f.Train, f.Test) {
		if i < 0 || i >= n {
			return fmt.Errorf("there is no row %d among %d", i, n)
		}
	}
	return nil
}
