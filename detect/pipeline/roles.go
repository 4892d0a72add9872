package pipeline

import (
	"errors"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/vigil/vigil/detect"
	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/internal/stream"
)

// A Role is a lead that a method wants.
type Role struct {
	Name     string
	Labels   []string // the channels meant for it, best first
	Near     []string // those that can stand in, with a notice
	Optional bool

	// Slow marks a signal that is not EEG or EOG, such as respiration. It may
	// have any rate and unit, and is not resampled.
	Slow bool
}

// Occipital is the role of the lead that shows the alpha rhythm.
func Occipital(name string) Role {
	return Role{
		Name:   name,
		Labels: []string{"O2"},
		Near:   []string{"O1", "Oz", "PO8", "PO7", "PO4", "PO3", "POz", "Pz-Oz", "P4-O2", "P3-O1", "P8", "P7", "P4", "P3", "Pz", "TP10", "TP9"},
	}
}

// Frontal is the role of the lead that shows the eyelids move.
func Frontal(name string) Role {
	return Role{
		Name:   name,
		Labels: []string{"Fp1", "Fp2", "Fpz", "VEOG", "AF7", "AF8", "AF3", "AF4", "AFz"},
		Near:   []string{"F7", "F8", "F3", "F4", "Fz"},
	}
}

// Trained returns r with the label that a model was trained on as its first
// choice. The role's own labels become stand-ins.
func (r Role) Trained(label string) Role {
	if label == "" {
		return r
	}
	trained := []device.Channel{{Label: label}}
	same := func(l string) bool { return device.Find(trained, l) == 0 }
	others := slices.Concat(r.Labels, r.Near)
	r.Labels = append([]string{label}, slices.DeleteFunc(slices.Clone(others), func(l string) bool { return !same(l) })...)
	r.Near = slices.DeleteFunc(others, same)
	return r
}

// Assign returns a lead for each role, in order. That of an empty role has the
// index -1. No channel fills two roles unless the caller chose so.
func Assign(channels []device.Channel, roles []Role, chosen detect.Roles) ([]detect.Lead, error) {
	names := make([]string, len(roles))
	leads := make([]detect.Lead, len(roles))
	for i, r := range roles {
		names[i], leads[i] = r.Name, detect.Lead{Role: r.Name, Index: -1}
	}
	free := slices.Clone(channels)
	take := func(role, channel int) {
		leads[role].Index, leads[role].Label = channel, channels[channel].Label
		free[channel] = device.Channel{Aux: true}
	}

	settled := make([]bool, len(roles))
	for _, name := range slices.Sorted(maps.Keys(chosen)) {
		i := slices.Index(names, strings.ToLower(name))
		if i < 0 {
			return nil, fmt.Errorf("no role %q; the roles are %s", name, strings.Join(names, ", "))
		}
		settled[i] = true
		if chosen[name] == "" {
			continue
		}
		c := device.Find(channels, chosen[name])
		if c < 0 {
			return nil, fmt.Errorf("no channel %q for role %s among %s", chosen[name], names[i], stream.List(channels))
		}
		take(i, c)
	}
	// Every role gets its own channel before any looks for a stand-in.
	for i, r := range roles {
		if c := first(free, r.Labels); !settled[i] && c >= 0 {
			settled[i] = true
			take(i, c)
		}
	}
	for i, r := range roles {
		c := first(free, r.Near)
		if c < 0 && i == 0 && !r.Optional {
			c = nameless(free)
		}
		if !settled[i] && c >= 0 {
			take(i, c)
			leads[i].Notice = fmt.Sprintf("there is no usable %s, so %q stands in as %s", r.Labels[0], leads[i].Label, r.Name)
		}
	}

	for i, r := range roles {
		if leads[i].Index < 0 && !r.Optional {
			return nil, missing(channels, r)
		}
	}
	return leads, nil
}

// first returns the index of the first of labels that can be decoded, or -1.
func first(channels []device.Channel, labels []string) int {
	for _, label := range labels {
		if c := device.Find(channels, label); c >= 0 && channels[c].Err == nil {
			return c
		}
	}
	return -1
}

var anonymous = regexp.MustCompile(`(?i)^\W*(ch|chan|channel|col|column|eeg|exg|raw|signal|value|adc|data|uv)?[\W_]*\d*\W*$`)

// nameless returns the index of a source's only signal if its label names no
// place on the head, or else -1.
func nameless(channels []device.Channel) int {
	isSignal := func(c device.Channel) bool { return !c.Aux }
	c := slices.IndexFunc(channels, isSignal)
	if c < 0 || slices.ContainsFunc(channels[c+1:], isSignal) || !anonymous.MatchString(channels[c].Label) {
		return -1
	}
	return c
}

func missing(channels []device.Channel, r Role) error {
	if len(channels) == 0 {
		return errors.New("the source has no channels")
	}
	if c := device.Find(channels, r.Labels[0]); c >= 0 && channels[c].Err != nil {
		return fmt.Errorf("channel %q: %w", channels[c].Label, channels[c].Err)
	}
	return fmt.Errorf("no channel %s, or one near it, for role %s among %s%s", r.Labels[0], r.Name, stream.List(channels), stream.Remedy(channels, r.Name))
}
