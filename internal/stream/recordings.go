package stream

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/vigil/vigil/device"
)

// EachRecording calls f for each training recording, and adds the recording's name
// to its error. Progress, if not nil, is told of the first half of the work.
func EachRecording(recordings []*device.Recording, progress func(done float64), f func(*device.Recording) error) error {
	if len(recordings) == 0 {
		return errors.New("no recordings to train on")
	}
	for i, r := range recordings {
		if r == nil {
			return fmt.Errorf("recording %d is nil", i+1)
		}
		name := r.Name
		if name == "" {
			name = fmt.Sprintf("recording %d", i+1)
		}
		if len(r.Samples) != len(r.Channels) {
			return fmt.Errorf("%s: %d channels but samples of %d", name, len(r.Channels), len(r.Samples))
		}
		if err := f(r); err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
		if progress != nil {
			progress(float64(i+1) / float64(2*len(recordings)))
		}
	}
	return nil
}

// LabelNames lists the names that the labels of recordings have, for an error
// message about those that are missing. It adds why they teach nothing, if that shows.
func LabelNames(recordings []*device.Recording) string {
	var all, late, instant int
	for _, r := range recordings {
		for _, l := range r.Labels {
			if all++; l.Onset >= r.Duration() {
				late++
			} else if l.Duration <= 0 {
				instant++
			}
		}
	}
	switch names := labelNames(recordings); {
	case 2*late >= all && late > 0:
		return fmt.Sprintf("%s, but %d of %d begin after the signal ends; their times must be seconds from its start", names, late, all)
	case instant == all && all > 0:
		return names + ", but none has a duration"
	default:
		return names
	}
}

func labelNames(recordings []*device.Recording) string {
	const most = 8
	var names []string
	for _, r := range recordings {
		for _, l := range r.Labels {
			if name := fmt.Sprintf("%.24q", l.Name); !slices.Contains(names, name) {
				if len(names) == most {
					return "the labels are " + strings.Join(names, ", ") + " and more"
				}
				names = append(names, name)
			}
		}
	}
	if len(names) == 0 {
		return "there are no labels"
	}
	return "the labels are " + strings.Join(names, ", ")
}
