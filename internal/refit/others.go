package main

import (
	"context"
	"encoding/json"
	"fmt"
	"slices"

	"github.com/vigil/vigil/internal/atomicfile"
	"github.com/vigil/vigil/internal/rhythm"
)

// refitPopulation rebuilds the model that perclos, gaze and alphawave use untrained.
func refitPopulation(ctx context.Context, sets []*set) error {
	s := find(sets, "eyes-rest")
	people := make([]*rhythm.Person, len(s.trials))
	for i, t := range s.trials {
		people[i] = new(rhythm.Person)
		for _, r := range append(slices.Clip(t.calibration), t.test) {
			if err := people[i].AddRecording(ctx, r); err != nil {
				return fmt.Errorf("%s: %w", r.Name, err)
			}
		}
	}
	p, err := rhythm.FitPopulation(people)
	if err != nil {
		return fmt.Errorf("%s: %w", s.name, err)
	}
	p.Credit = s.credit
	data, err := json.Marshal(p)
	if err != nil {
		return err
	}
	return atomicfile.Write(populationFile, append(round(data), '\n'))
}
