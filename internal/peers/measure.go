package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"runtime"
	"slices"
	"time"
)

const (
	leastRounds = 5
	mostRounds  = 21
	budget      = 12 * time.Second      // for a workload's rounds, after the least
	turn        = 50 * time.Millisecond // short calls are repeated to fill this
	hopeless    = 1.5                   // times the best form's time; such a form is dropped
	outclassed  = 3                     // the same, for the calls that warm a form up
)

// A contender is vigil, or one form of the peer.
type contender struct {
	name    string
	run     func(calls int) (time.Duration, error) // returns the time for all the calls
	result  func() ([]float64, error)
	calls   int             // in each turn
	warmed  time.Duration   // of one call, as the warm-up ended
	timings []time.Duration // of one call, in each round
}

// A timing holds median times for one call.
type timing struct {
	ours, peer time.Duration
	form       string // the peer's fastest
}

func (t timing) ratio() float64 { return float64(t.peer) / float64(t.ours) }

// measure sets up both halves of w and races them.
func (w workload) measure(ctx context.Context, pythons []string, stderr io.Writer) (t timing, err error) {
	dir, err := os.MkdirTemp("", "vigil-peers-")
	if err != nil {
		return t, err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(dir)) }()
	j, err := w.setup(ctx, dir)
	if err != nil {
		return t, err
	}
	if err := stage(dir, j.inputs); err != nil {
		return t, err
	}
	peers, err := startPeers(ctx, pythons, dir, w, stderr)
	var forms []*contender
	for _, p := range peers {
		defer p.close()
		for _, form := range p.contenders() {
			if !slices.ContainsFunc(forms, func(c *contender) bool { return c.name == form.name }) {
				forms = append(forms, form)
			}
		}
	}
	if err != nil {
		return t, err
	}
	return race(j.contender(), forms, j.agree)
}

func (j job) contender() *contender {
	return &contender{
		name:   "vigil",
		result: func() ([]float64, error) { return j.result(), nil },
		run: func(calls int) (time.Duration, error) {
			start := processorTime()
			for range calls {
				if err := j.run(); err != nil {
					return 0, err
				}
			}
			return processorTime() - start, nil
		},
	}
}

// race checks that every form agrees with ours, then times them in turn.
func race(ours *contender, forms []*contender, agree func(ours, peer []float64) error) (timing, error) {
	want, err := ours.warm()
	if err != nil {
		return timing{}, err
	}
	for _, form := range forms {
		got, err := form.warm()
		if err != nil {
			return timing{}, err
		}
		if len(got) != len(want) || len(got) == 0 {
			err = fmt.Errorf("%d values here and %d there", len(want), len(got))
		} else {
			err = agree(want, got)
		}
		if err != nil {
			return timing{}, fmt.Errorf("the results disagree with %s: %w", form.name, err)
		}
	}
	best := slices.MinFunc(forms, func(a, b *contender) int { return cmp.Compare(a.warmed, b.warmed) }).warmed
	forms = slices.DeleteFunc(forms, func(c *contender) bool { return c.warmed > outclassed*best })
	runtime.GC()

	var spent time.Duration
	for round := 1; round <= leastRounds || round <= mostRounds && spent < budget; round++ {
		for _, c := range append([]*contender{ours}, forms...) {
			elapsed, err := c.run(c.calls)
			if err != nil {
				return timing{}, err
			}
			spent += elapsed
			c.timings = append(c.timings, max(elapsed/time.Duration(c.calls), 1))
		}
		// Judging by the best time gives a form that was unlucky once its chance.
		slices.SortStableFunc(forms, func(a, b *contender) int { return cmp.Compare(a.median(), b.median()) })
		if limit := hopeless * float64(forms[0].median()); round > 1 {
			forms = slices.DeleteFunc(forms, func(c *contender) bool { return float64(slices.Min(c.timings)) > limit })
		}
	}
	return timing{ours.median(), forms[0].median(), forms[0].name}, nil
}

// warm makes a first call and returns its result. It then finds how many calls
// fill a turn.
func (c *contender) warm() ([]float64, error) {
	c.calls = 1
	elapsed, err := c.run(1)
	if err != nil {
		return nil, err
	}
	result, err := c.result()
	result = slices.Clone(result)
	for err == nil && elapsed < turn && c.calls < 1<<20 {
		c.calls *= 2
		elapsed, err = c.run(c.calls)
	}
	c.warmed = elapsed / time.Duration(c.calls)
	return result, err
}

func (c *contender) median() time.Duration {
	t := slices.Sorted(slices.Values(c.timings))
	return (t[(len(t)-1)/2] + t[len(t)/2]) / 2
}
