package alphawave_test

import (
	"context"
	"fmt"
	"log"

	"github.com/vigil/vigil/detect"
	"github.com/vigil/vigil/detect/alphawave"
	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/device/sim"
)

// Calibrate on a simulated driver, who then rests their eyes, and later nods off.
func Example() {
	driver, leads := sim.Person{Alpha: 30}, []string{"O2", "VEOG"}
	calibration, err := sim.Record(sim.Settings{Person: driver, Channels: leads, Script: sim.Calibration()})
	if err != nil {
		log.Fatal(err)
	}
	model, err := alphawave.Train(context.Background(), []*device.Recording{calibration}, alphawave.Settings{})
	if err != nil {
		log.Fatal(err)
	}

	src, err := sim.New(sim.Settings{Person: driver, Channels: leads, Seed: 3, Script: []sim.Phase{
		{Duration: 10}, {Duration: 3, Eyelid: sim.Held, Closure: 1},
		{Duration: 7}, {Duration: 5, Eyelid: sim.Held, Closure: 1}, {Duration: 10, Eyelid: sim.Held, Closure: 1, Faded: true},
		{Duration: 5},
	}})
	if err != nil {
		log.Fatal(err)
	}
	d, err := model.NewDetector(src.Info().Channels, alphawave.Options{})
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
	// 10 s alpha-start
	// 10 s closed
	// 13 s alpha-blocked
	// 13 s open
	// 20 s alpha-start
	// 20 s closed
	// 25 s sleep-onset
	// 35 s open
}

func ExampleEvaluate() {
	labels := []device.Label{
		{Onset: 0, Duration: 5, Name: "open"}, {Onset: 5, Duration: 10, Name: "closed"}, {Onset: 9, Name: "sleep-onset"},
	}
	events := []detect.Event{{Time: 7, Onset: 6, Kind: detect.AlphaStart}, {Time: 11, Onset: 9.7, Kind: detect.SleepOnset}}
	e, err := alphawave.Evaluate(labels, events)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%+v\n", e.Attenuation)
	// Output: {Start:{TP:0 FP:1 FN:1 TN:0} End:{TP:1 FP:0 FN:0 TN:0} Overlap:0.75}
}
