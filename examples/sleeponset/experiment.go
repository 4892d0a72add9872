package main

import (
	"context"
	"fmt"
	"io"
	"slices"
	"sort"
	"strings"

	"github.com/vigil/vigil/detect"
	"github.com/vigil/vigil/detect/eval"
	"github.com/vigil/vigil/detect/sleeponset"
	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/device/sim"
	"github.com/vigil/vigil/examples/internal/cli"
)

const (
	people  = 4
	blocks  = 3
	segment = 1.28 // seconds
)

// simulation returns a simulated person on the paper's leads.
func simulation(person, seed uint64, script []sim.Phase) sim.Settings {
	return sim.Settings{
		Person: sim.NewPerson(person + 1), Seed: seed, Script: script,
		Rate: 100, Channels: []string{"Fpz-Cz", "Pz-Oz", "Resp"}, Dropouts: sim.Off,
	}
}

// rounds returns a script that goes through the levels once in each block of time.
func rounds() []sim.Phase { return slices.Repeat(sim.Levels(20*segment), blocks) }

// A study is some people's recordings, cut into labelled segments.
type study struct {
	recordings []*device.Recording
	windows    []eval.Window
	subjects   []int
	levels     []detect.Kind
}

func newStudy() (*study, error) {
	s := new(study)
	for p := range people {
		r, err := sim.Record(simulation(uint64(p), 1, rounds()))
		if err != nil {
			return nil, err
		}
		s.recordings = append(s.recordings, r)
		for _, l := range r.Labels {
			if !slices.Contains(sleeponset.Levels(), detect.Kind(l.Name)) {
				continue
			}
			for start := l.Onset; start+segment/2 < l.End(); start += segment {
				s.windows = append(s.windows, eval.Window{Recording: p, Start: start, End: start + segment})
				s.subjects, s.levels = append(s.subjects, p), append(s.levels, detect.Kind(l.Name))
			}
		}
	}
	return s, nil
}

// train fits a model to the recordings with only the given segments labelled.
func (s *study) train(ctx context.Context, segments []int, settings sleeponset.Settings) (*sleeponset.Model, error) {
	masked := make([]*device.Recording, len(s.recordings))
	for p, r := range s.recordings {
		masked[p] = &device.Recording{Channels: r.Channels, Samples: r.Samples}
	}
	for _, i := range segments {
		r := masked[s.subjects[i]]
		r.Labels = append(r.Labels, device.Label{Onset: s.windows[i].Start, Duration: segment, Name: string(s.levels[i])})
	}
	masked = slices.DeleteFunc(masked, func(r *device.Recording) bool { return r.Labels == nil })
	return sleeponset.Train(ctx, masked, settings)
}

// test counts the level that a model gives to each of the given segments.
func (s *study) test(m *eval.Confusion[detect.Kind], model *sleeponset.Model, segments []int) error {
	runs := make([][]detect.Event, len(s.recordings))
	for _, i := range segments {
		p := s.subjects[i]
		if runs[p] == nil {
			d, err := model.NewDetector(s.recordings[p].Channels, sleeponset.Options{})
			if err != nil {
				return err
			}
			events := d.Process([]detect.Event{{Kind: detect.Unknown}}, &device.Block{Samples: s.recordings[p].Samples})
			runs[p] = slices.DeleteFunc(events, func(e detect.Event) bool { return e.Kind == detect.Warning || e.Kind == detect.Clear })
		}
		// A segment is decided within a quarter of a second of its end.
		next := sort.Search(len(runs[p]), func(j int) bool { return runs[p][j].Time > s.windows[i].End+0.25 })
		m.Add(s.levels[i], runs[p][next-1].Kind)
	}
	return nil
}

// splits returns the paper's split and two that do not leak.
func (s *study) splits() ([][]eval.Fold, error) {
	shuffled, err := eval.Shuffled(s.subjects, 0.7, 1)
	if err != nil {
		return nil, err
	}
	byBlock, err := eval.ByBlock(s.windows, blocks, 10)
	if err != nil {
		return nil, err
	}
	bySubject, err := eval.BySubject(s.subjects, 0)
	return [][]eval.Fold{{shuffled}, byBlock, bySubject}, err
}

// An outcome is a configuration's decisions on each split, and its model from the first.
type outcome struct {
	decisions []*eval.Confusion[detect.Kind]
	model     *sleeponset.Model
}

// String returns the accuracy on each split.
func (o outcome) String() string {
	var b strings.Builder
	for _, m := range o.decisions {
		fmt.Fprintf(&b, " %10.1f%%", 100*m.Accuracy())
	}
	return b.String()
}

func (s *study) try(ctx context.Context, splits [][]eval.Fold, settings sleeponset.Settings) (o outcome, err error) {
	for _, folds := range splits {
		m := eval.NewConfusion(sleeponset.Levels()...)
		for _, fold := range folds {
			model, err := s.train(ctx, fold.Train, settings)
			if err == nil {
				err = s.test(m, model, fold.Test)
			}
			if err != nil {
				return o, err
			}
			if o.model == nil {
				o.model = model
			}
		}
		o.decisions = append(o.decisions, m)
	}
	return o, nil
}

// curves are the paper's Figure 6, by subject: accuracy against the number of features.
type curves struct{ ranked, table4 []float64 }

func (s *study) curves(ctx context.Context) (c curves, err error) {
	bySubject := func(windows []eval.Window) ([]eval.Fold, error) {
		subjects := make([]int, len(windows))
		for i, w := range windows {
			subjects[i] = w.Recording
		}
		return eval.BySubject(subjects, 0)
	}
	c.ranked, err = sleeponset.FeatureCurve(ctx, s.recordings, bySubject, sleeponset.Settings{})
	if err != nil {
		return c, err
	}
	c.table4, err = sleeponset.FeatureCurve(ctx, s.recordings, bySubject, sleeponset.Settings{Table4: true})
	return c, err
}

func (c curves) print(w io.Writer) {
	fmt.Fprintf(w, "Accuracy by subject against the number of features, as in the paper's Figure 6:\n")
	fmt.Fprintf(w, "%8s %20s %12s\n", "features", "ranked in each fold", "its Table 4")
	for i := range min(len(c.ranked), len(c.table4)) {
		fmt.Fprintf(w, "%8d %19.1f%% %11.1f%%\n", i+1, 100*c.ranked[i], 100*c.table4[i])
	}
	fmt.Fprintln(w)
}

// experiment reruns the paper's on simulated people.
func experiment(ctx context.Context, c *cli.Command) error {
	s, err := newStudy()
	if err != nil {
		return err
	}
	splits, err := s.splits()
	if err != nil {
		return err
	}
	// Pruning, joint information and Table 4 are tried on the paper's split alone, as they were there.
	var paper, pruned, joint, table4, standard outcome
	trials := []struct {
		outcome  *outcome
		splits   [][]eval.Fold
		settings sleeponset.Settings
	}{
		{&paper, splits, sleeponset.Settings{Paper: true}},
		{&pruned, splits[:1], sleeponset.Settings{Paper: true, Prune: 0.3}},
		{&joint, splits[:1], sleeponset.Settings{Paper: true, Joint: true}},
		{&table4, splits[:1], sleeponset.Settings{Paper: true, Table4: true}},
		{&standard, splits, sleeponset.Settings{}},
	}
	for i, t := range trials {
		c.Progress(float64(i) / float64(len(trials)))
		*t.outcome, err = s.try(ctx, t.splits, t.settings)
		if err != nil {
			return err
		}
	}
	curves, err := s.curves(ctx)
	if err != nil {
		return err
	}
	c.Progress(1)

	w := c.Report()
	fmt.Fprintf(w, "The paper's experiment on %d SIMULATED people, which says nothing of accuracy on real ones.\n\n", people)
	fmt.Fprintf(w, "The 12 of 51 features with most mutual information:\n")
	for names := range slices.Chunk(paper.model.Features(), 4) {
		fmt.Fprintf(w, "  %s\n", strings.Join(names, ", "))
	}
	fmt.Fprintf(w, "\nAccuracy over six levels, on %d segments:\n", len(s.windows))
	fmt.Fprintf(w, "%-32s %11s %11s %11s\n", "", "70/30", "by block", "by subject")
	fmt.Fprintf(w, "%-32s%v\n", fmt.Sprintf("paper, %d support vectors", paper.model.Vectors()), paper)
	fmt.Fprintf(w, "%-32s%v\n", fmt.Sprintf("  pruned to %d, within 30%%", pruned.model.Vectors()), pruned)
	fmt.Fprintf(w, "%-32s%v\n", "  by joint mutual information", joint)
	fmt.Fprintf(w, "%-32s%v\n", "  with the paper's own twelve", table4)
	fmt.Fprintf(w, "%-32s%v\n", "default", standard)
	fmt.Fprintf(w, "The 70/30 split is the paper's. It trains on the neighbours of the segments that it tests.\n\n")
	curves.print(w)
	fmt.Fprintf(w, "The paper's configuration on that split:\n%v\n\n", paper.decisions[0])
	fmt.Fprintf(w, "One of them sinks a level every 40 s, and wakes at 4:00. The figure is the probability of sleep.\n")
	return nil
}
