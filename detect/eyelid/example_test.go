package eyelid_test

import (
	"context"
	"fmt"
	"log"

	"github.com/vigil/vigil/detect"
	"github.com/vigil/vigil/detect/eyelid"
	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/device/sim"
)

// Follow a simulated person, who blinks and then shuts their eyes for three seconds.
func Example() {
	src, err := sim.New(sim.Settings{Script: []sim.Phase{
		{Duration: 8}, {Duration: 3, Eyelid: sim.Held, Closure: 1}, {Duration: 2},
	}})
	if err != nil {
		log.Fatal(err)
	}
	d, err := eyelid.Builtin().NewDetector(src.Info().Channels, eyelid.Options{})
	if err != nil {
		log.Fatal(err)
	}
	for e, err := range detect.Events(d, src) {
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("%02.0f s %s\n", e.Onset, e.Kind)
	}
	// Output:
	// 00 s open
	// 01 s blink
	// 03 s blink
	// 06 s blink
	// 08 s closing
	// 08 s closed
	// 11 s opening
	// 11 s open
}

// Calibrate on three closures.
func ExampleTrain() {
	calibration, err := sim.Record(sim.Settings{Script: sim.Cues(3)})
	if err != nil {
		log.Fatal(err)
	}
	model, err := eyelid.Train(context.Background(), []*device.Recording{calibration}, eyelid.Settings{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("the closures were seen:", model.Calibrated())
	// Output: the closures were seen: true
}
