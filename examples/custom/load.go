package main

import (
	"fmt"
	"io"

	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/device/auto"
	"github.com/vigil/vigil/device/sim"
)

// load returns the named recordings, or with none those of six simulated people.
func load(w io.Writer, files []string) (people []*device.Recording, err error) {
	for _, name := range files {
		r, err := auto.Load(name, auto.Settings{})
		if err != nil {
			return nil, err
		}
		people = append(people, r)
	}
	if len(files) > 0 {
		return people, nil
	}
	fmt.Fprintln(w, "There are no files, so these people are simulated.")
	for seed := range uint64(6) {
		r, err := sim.Record(sim.Settings{Person: sim.NewPerson(seed + 1), Seed: seed, Script: sim.Calibration()})
		if err != nil {
			return nil, err
		}
		people = append(people, r)
	}
	return people, nil
}
