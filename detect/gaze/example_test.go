package gaze_test

import (
	"context"
	"fmt"
	"log"

	"github.com/vigil/vigil/detect"
	"github.com/vigil/vigil/detect/gaze"
	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/device/sim"
)

// Train on five trials of each class. The simulated person then looks left and right,
// and shuts their eyes.
func Example() {
	s := sim.Settings{Person: sim.Person{Alpha: 30}, Seed: 1, Channels: []string{"O2", "F7", "F8"}, Script: sim.GazeTrials(5)}
	training, err := sim.Record(s)
	if err != nil {
		log.Fatal(err)
	}
	model, err := gaze.Train(context.Background(), []*device.Recording{training}, gaze.Settings{})
	if err != nil {
		log.Fatal(err)
	}

	s.Seed, s.Script = 2, sim.GazeTrials(1)
	src, err := sim.New(s)
	if err != nil {
		log.Fatal(err)
	}
	d, err := model.NewDetector(src.Info().Channels, gaze.Options{})
	if err != nil {
		log.Fatal(err)
	}
	for e, err := range detect.Events(d, src) {
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(e.Kind)
	}
	// Output:
	// open
	// center-to-left
	// left-to-center
	// center-to-right
	// right-to-center
	// closed
	// open
}

func ExampleDetector_Notices() {
	d, err := gaze.Builtin().NewDetector([]device.Channel{{Label: "HEOG", Rate: 250}}, gaze.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(d.Notices()[0])
	// Output: open and closed eyes cannot be told: no channel O2, or one near it, for role eeg
}
