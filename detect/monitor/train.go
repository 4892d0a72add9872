package monitor

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/vigil/vigil/detect"
	"github.com/vigil/vigil/detect/eyelid"
	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/internal/rhythm"
	"github.com/vigil/vigil/internal/stream"
)

// Settings control calibration. The zero value is ready to use.
type Settings struct {
	// Roles chooses the channels of the training recordings.
	Roles detect.Roles

	// Seed is there for every detector. Nothing in this one's training is random.
	Seed uint64

	// Progress, if not nil, is told now and then what share of the work is done.
	Progress func(done float64)
}

// Train calibrates a model on recordings of one wearer, with spans labelled open
// and closed. A minute is enough, best as several spans of each. The recordings
// must all have the leads of the first. Unlabelled time, spans labelled ignore and
// bad signal are not used. See [Model.Calibration] before relying on the result.
func Train(ctx context.Context, recordings []*device.Recording, s Settings) (*Model, error) {
	m, err := train(ctx, recordings, s)
	if err != nil {
		return nil, fmt.Errorf("monitor: %w", err)
	}
	return m, nil
}

func train(ctx context.Context, recordings []*device.Recording, s Settings) (*Model, error) {
	var (
		m        = new(Model)
		examples rhythm.Examples
	)
	s.Roles, _ = splitRoles(s.Roles)
	err := stream.EachRecording(recordings, s.Progress, func(r *device.Recording) error {
		leads, err := m.trainingLeads(r, s.Roles)
		if err != nil {
			return err
		}
		return examples.AddRecording(ctx, r, leads)
	})
	if err != nil {
		return nil, err
	}
	if m.body.Spectrum, err = examples.Fit(); err != nil {
		return nil, fmt.Errorf("%w; %s", err, stream.LabelNames(recordings))
	}
	m.body.Calibration.Separation = examples.Validate(m.body.Spectrum)
	if err := m.trainLids(ctx, recordings, s.Roles); err != nil {
		return nil, err
	}
	if s.Progress != nil {
		s.Progress(1)
	}
	return m, nil
}

// trainingLeads returns the leads of r. The first recording decides which they are.
func (m *Model) trainingLeads(r *device.Recording, chosen detect.Roles) ([]detect.Lead, error) {
	if m.roles == nil {
		leads, err := assign(r.Channels, chosen, true)
		m.roles = stream.Labels(leads)
		return stream.Used(leads), err
	}
	all, err := reassign(r.Channels, m.roles, chosen)
	if err != nil {
		return nil, err
	}
	var leads []detect.Lead
	for _, i := range m.trainedRoles() {
		if all[i].Index < 0 {
			return nil, fmt.Errorf("no channel %q, which the first recording has, among %s", m.roles[all[i].Role], stream.List(r.Channels))
		}
		leads = append(leads, all[i])
	}
	return leads, nil
}

// trainLids calibrates the frontal leads, if there are any, and measures how many of
// the labelled changes they show.
func (m *Model) trainLids(ctx context.Context, recordings []*device.Recording, chosen detect.Roles) error {
	scalp, err := reassign(recordings[0].Channels, m.roles, chosen)
	if err != nil {
		return err
	}
	roles := lidRoles(scalp, chosen)
	if roles == nil {
		return nil
	}
	lids, err := eyelid.Train(ctx, recordings, eyelid.Settings{Roles: roles})
	if err != nil {
		// The spectrum serves without them, as it does if they fail later.
		return ctx.Err()
	}
	var changes, seen float64
	for _, r := range recordings {
		d, err := lids.NewDetector(r.Channels, eyelid.Options{Roles: roles})
		if err != nil {
			return err
		}
		events := d.Process(nil, &device.Block{Samples: r.Samples})
		spans := stream.NewTimeline(r.Labels, detect.Open, detect.Closed).Spans
		for i := 1; i < len(spans); i++ {
			if s := spans[i]; s.Kind != spans[i-1].Kind && s.Start-spans[i-1].End <= cueSlack {
				changes++
				if slices.ContainsFunc(events, func(e detect.Event) bool { return begins(e, s, spans[i-1].End) }) {
					seen++
				}
			}
		}
	}
	if m.body.Eyelids = lids; changes >= 3 {
		m.body.Calibration.Eyelids = seen / changes
	}
	return nil
}

// cueSlack is the seconds by which a movement may lie off its label, and that may be
// left unlabelled for it.
const cueSlack = 2

// begins reports whether e is the movement that leads into s, from a span that ended
// at the given time.
func begins(e detect.Event, s stream.Span, after float64) bool {
	movement := detect.Opening
	if s.Kind == detect.Closed {
		movement = detect.Closing
	}
	brief := math.Min(s.End-s.Start, 1) < 1 && e.Kind == detect.Blink
	return (e.Kind == movement || brief) && e.Onset >= after-cueSlack/2 && e.Onset <= s.Start+cueSlack/2
}
