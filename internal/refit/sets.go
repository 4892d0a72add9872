package main

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"

	"github.com/vigil/vigil/detect"
	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/device/auto"
)

// A source describes a set of recordings.
type source struct {
	name string

	// study is shared by sets that have the same amplifier, and may have the same people.
	// It is empty for a set whose licence does not let it train a shipped model.
	study  string
	credit string
}

const (
	motorImagery = "Runs 1 and 2 of the EEG Motor Movement/Imagery Dataset: Schalk et al. 2004; " +
		"PhysioNet, Goldberger et al. 2000; doi:10.13026/C28G6P; ODC Attribution License 1.0."
	sleepApnea = "St. Vincent's University Hospital / University College Dublin Sleep Apnea Database: " +
		"PhysioNet, doi:10.13026/C26C7D; ODC Attribution License 1.0."
)

// sleepers is the study of the sets with sleep.
const sleepers = "sleep apnea"

var sources = []source{
	{"eyes-rest", "motor imagery", motorImagery},
	{"eyes-rest-muse", "motor imagery", motorImagery},
	{"eyes-clinic", "clinic", "EEG of healthy and depressed people: Mumtaz 2016; doi:10.6084/m9.figshare.4244171.v2; CC BY 4.0."},
	{"awake-muse", "notebooks", "Muse recordings of NeuroTechX/eeg-notebooks_v0.1; BSD-3-Clause."},
	{"awake-daytime", "daytime", "Sleep-EDF Expanded: Kemp et al. 2000; PhysioNet, doi:10.13026/C2X676; ODC Attribution License 1.0."},
	{"drives", "drives", "Drivers Drowsiness Database: Orosco et al. 2023; doi:10.5061/dryad.5tb2rbp9c; CC0."},
	{"sleep", sleepers, sleepApnea},
	{"wake-and-deep", sleepers, sleepApnea},
	{name: "eyes-epoc"},
	{name: "eyes-muse"},
	{name: "eyes-blocks"},
	{name: "eyelid-steps"},
	{name: "blinks"},
	{name: "blinks-headsets"},
}

// A set is a directory of recordings, as its set.json describes it.
type set struct {
	source
	Kind               string // "state", "event" or "episode"
	Guard, Tolerance   float64
	Positive, Negative []detect.Kind
	trials             []trial
}

// A trial is a recording to score, and those on which to calibrate first, if any.
type trial struct {
	person      int // among those of the study, from 0
	calibration []*device.Recording
	test        *device.Recording
}

// personOf matches the part of a file's name that identifies the person.
var personOf = regexp.MustCompile(`^[^-_.]+`)

// loadSets reads all the sources from the directory of real recordings.
func loadSets(dir string) ([]*set, error) {
	var sets []*set
	people := map[string][]string{}
	for _, src := range sources {
		s := &set{source: src}
		names := people[s.study]
		if err := s.load(filepath.Join(dir, s.name), &names); err != nil {
			return nil, fmt.Errorf("%s: %w", s.name, err)
		}
		sets, people[s.study] = append(sets, s), names
	}
	return sets, nil
}

// load reads s, and adds its people to those of its study.
func (s *set) load(dir string, people *[]string) error {
	data, err := os.ReadFile(filepath.Join(dir, "set.json"))
	if err != nil {
		return err
	}
	var list struct {
		Cases []struct {
			Test  string
			Train []string
		}
	}
	for _, into := range []any{s, &list} {
		if err := json.Unmarshal(data, into); err != nil {
			return fmt.Errorf("set.json: %w", err)
		}
	}
	if s.name == "sleep" {
		// Its cases are for a trained detector. Here each half of a night is a trial.
		var halves []string
		for _, c := range list.Cases {
			halves = append(append(halves, c.Test), c.Train...)
		}
		slices.Sort(halves)
		halves = slices.Compact(halves)
		list.Cases = slices.Grow(list.Cases[:0], len(halves))[:len(halves)]
		for i, name := range halves {
			list.Cases[i].Test, list.Cases[i].Train = name, nil
		}
	}
	for _, c := range list.Cases {
		var recordings []*device.Recording
		for _, name := range append(c.Train, c.Test) {
			r, err := auto.Load(filepath.Join(dir, name), auto.Settings{})
			if err != nil {
				return err
			}
			r.Name, recordings = name, append(recordings, r)
		}
		id := personOf.FindString(c.Test)
		if !slices.Contains(*people, id) {
			*people = append(*people, id)
		}
		s.trials = append(s.trials, trial{slices.Index(*people, id), recordings[:len(c.Train)], recordings[len(c.Train)]})
	}
	return nil
}

func find(sets []*set, name string) *set {
	return sets[slices.IndexFunc(sets, func(s *set) bool { return s.name == name })]
}
