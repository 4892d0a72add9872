package device

import (
	"fmt"
	"maps"
	"slices"
	"strings"
)

// Average stands for the average reference in a [Montage]: the mean of the EEG channels.
// These are all the voltages but those marked Aux, those that cannot be decoded, those
// labelled as EOG, ECG, EMG or another sensor, and leads such as O2-A1 beside O2 itself. If
// their rates differ, the commonest counts.
const Average = "average"

// A Montage names, derives and re-references the channels of a source, in that order.
// Channels are given by label, as [Find] matches it. They keep their places, and derived
// leads follow them. The zero value changes nothing.
//
// A computed sample is NaN, or without contact, if any that it is made from is. It is
// also NaN while one of them stays at the limit of its converter, and once its own
// electrode has been flat for half a second, since subtraction would hide those faults.
type Montage struct {
	// Rename maps labels to new ones, as in "Ch8": "O2". An auxiliary input that is
	// given the name of an electrode becomes a lead.
	Rename map[string]string

	// Leads are derived, unless the source has them already. Each is the difference of two
	// channels of one rate, as in "O2-A1", or of one and a mean, as in "O2-A1+A2" and "O2-average".
	// A label that is no such difference is passed over, for a detector to find or refuse.
	Leads []string

	// Reference lists the channels whose mean is subtracted from every EEG channel, such as
	// "A1" and "A2" for linked ears, or holds only [Average]. Labels stay as they are.
	Reference []string
}

// Apply returns src as seen through the montage. The caller still closes src, if it
// needs that, and no longer reads from it.
func (m Montage) Apply(src Source) (Source, error) {
	if m.isZero() {
		return src, nil
	}
	mix, err := m.plan(src.Info().Channels)
	if err != nil {
		return nil, err
	}
	info := src.Info()
	info.Channels = mix.channels
	return &montaged{Source: src, info: info, mix: mix}, nil
}

// ApplyRecording returns r as seen through the montage. It shares with r the samples that
// it does not change.
func (m Montage) ApplyRecording(r *Recording) (*Recording, error) {
	mix, err := m.plan(r.Channels)
	if err != nil {
		return nil, err
	}
	if len(r.Samples) != len(r.Channels) {
		return nil, fmt.Errorf("device: the recording has samples for %d of its %d channels", len(r.Samples), len(r.Channels))
	}
	b := Block{Samples: slices.Clone(r.Samples)}
	mix.take(&b)
	for _, s := range mix.subtractions {
		for _, d := range s.differences {
			b.Samples[d.output] = nil // so that r is not written to
		}
	}
	mix.give(&b)
	seen := *r
	seen.Channels, seen.Samples = mix.channels, b.Samples
	return &seen, nil
}

func (m Montage) isZero() bool { return len(m.Rename)+len(m.Leads)+len(m.Reference) == 0 }

// plan works out the montage for the given channels.
func (m Montage) plan(channels []Channel) (*mixer, error) {
	mix := &mixer{channels: slices.Clone(channels), inputs: make([]mixerInput, len(channels))}
	if err := rename(mix.channels, m.Rename); err != nil {
		return nil, fmt.Errorf("device: %w", err)
	}
	for c, ch := range mix.channels {
		mix.inputs[c].Channel = ch
	}
	named := slices.Clone(mix.channels)
	for _, label := range m.Leads {
		if label = strings.TrimSpace(label); hasLead(mix.channels, label) {
			continue
		}
		if err := mix.derive(named, label); err != nil {
			return nil, fmt.Errorf("device: cannot derive %.40q: %w", label, err)
		}
	}
	if err := mix.rereference(named, m.Reference); err != nil {
		return nil, fmt.Errorf("device: cannot re-reference: %w", err)
	}
	return mix, nil
}

func rename(channels []Channel, names map[string]string) error {
	original := slices.Clone(channels)
	renamed := map[int]string{}
	for _, old := range slices.Sorted(maps.Keys(names)) {
		c, name := Find(original, old), strings.TrimSpace(names[old])
		switch earlier, twice := renamed[c]; {
		case name == "":
			return fmt.Errorf("the new name of %.40q is empty", old)
		case c < 0 && Find(original, name) >= 0:
			continue // It was renamed before it was recorded.
		case c < 0:
			return fmt.Errorf("cannot rename: %w", noChannel(original, old))
		case twice:
			return fmt.Errorf("cannot rename %.40q and %.40q, which are the same channel", earlier, old)
		}
		renamed[c], channels[c].Label = old, name
		if channels[c].Unit == Microvolts && (site.MatchString(strings.ToLower(name)) || strings.Contains(strings.ToLower(name), "eog")) {
			channels[c].Aux = false
		}
	}
	for _, c := range slices.Sorted(maps.Keys(renamed)) {
		for other, ch := range channels {
			if other != c && strings.EqualFold(ch.Label, channels[c].Label) {
				return fmt.Errorf("cannot rename %.40q, since two channels would be called %.40q", renamed[c], ch.Label)
			}
		}
	}
	return nil
}

func noChannel(channels []Channel, label string) error {
	return fmt.Errorf("there is no channel %.40q among %s", label, listLabels(channels))
}

func listLabels(channels []Channel) string {
	const most = 32
	var labels []string
	for _, c := range channels[:min(len(channels), most)] {
		labels = append(labels, c.Label)
	}
	if len(channels) > most {
		return fmt.Sprintf("%.24q and %d more", labels, len(channels)-most)
	}
	return fmt.Sprintf("%.24q", labels)
}
