package main

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/vigil/vigil/detect"
	"github.com/vigil/vigil/detect/sleeponset"
	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/internal/atomicfile"
	"github.com/vigil/vigil/internal/stream"
)

// sleepSets train the built-in model of sleeponset. In the last three everyone is awake.
var sleepSets = []string{"sleep", "wake-and-deep", "awake-daytime", "eyes-clinic", "eyes-rest"}

// sleepLead is that of the sleepers, and so the model's first choice.
const sleepLead = "C3-A2"

// refitSleep rebuilds the built-in model of sleeponset.
func refitSleep(ctx context.Context, sets []*set) error {
	m, err := fitSleep(ctx, sets, func(trial) bool { return true })
	if err != nil {
		return err
	}
	data, err := m.MarshalJSON()
	if err != nil {
		return err
	}
	return atomicfile.Write(sleepFile, append(round(data), '\n'))
}

// fitSleep fits a population model to the trials that are kept.
func fitSleep(ctx context.Context, sets []*set, keep func(trial) bool) (*sleeponset.Model, error) {
	var (
		recordings []*device.Recording
		credits    []string
	)
	for _, name := range sleepSets {
		s := find(sets, name)
		if !slices.Contains(credits, s.credit) {
			credits = append(credits, s.credit)
		}
		for i, t := range s.trials {
			if keep(t) {
				recordings = append(recordings, oneLead(t.test, i))
			}
		}
	}
	return sleeponset.Train(ctx, recordings, sleeponset.Settings{Population: true, Credits: credits})
}

// oneLead returns the n-th of a cycle of derivations of r: each of its leads in turn, and every
// third of them less another. Open and closed eyes are labelled awake.
func oneLead(r *device.Recording, n int) *device.Recording {
	leads := len(r.Channels)
	channel, x := r.Channels[n%leads], r.Samples[n%leads]
	if leads > 2 && (n+n/leads)%3 == 2 {
		x = floats.SubTo(make([]float64, len(x)), x, r.Samples[(n+2)%leads])
	}
	channel.Label = sleepLead
	labels := slices.Clone(r.Labels)
	for i, l := range labels {
		if kind := stream.KindOf(l); kind == detect.Open || kind == detect.Closed {
			labels[i].Name = string(detect.Awake)
		}
	}
	return &device.Recording{Name: r.Name, Channels: []device.Channel{channel}, Samples: [][]float64{x}, Labels: labels}
}
