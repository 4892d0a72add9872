package monitor_test

import (
	"context"
	"fmt"
	"log"

	"github.com/vigil/vigil/detect"
	"github.com/vigil/vigil/detect/monitor"
	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/device/sim"
)

// A simulated driver closes the eyes after 30 s, and alpha fades 10 s later. Package
// auto opens real files and devices.
func Example() {
	src, err := sim.New(sim.Settings{Seed: 2, Channels: []string{"O1", "O2", "Fp1"}, Script: []sim.Phase{
		{Duration: 30},
		{Duration: 10, Eyelid: sim.Held, Closure: 1},
		{Duration: 10, Eyelid: sim.Held, Closure: 1, Faded: true},
	}})
	if err != nil {
		log.Fatal(err)
	}
	d, err := monitor.Builtin().NewDetector(src.Info().Channels, monitor.Options{})
	if err != nil {
		log.Fatal(err)
	}
	for e, err := range detect.Events(d, src) {
		if err != nil {
			log.Fatal(err)
		}
		if e.Time > 30 && e.Kind != detect.PERCLOS {
			fmt.Println(e.Kind)
		}
	}
	// Output:
	// closing
	// closed
	// microsleep
	// advisory
	// warning
	// sleep-onset
}

func ExampleTrain() {
	r, err := sim.Record(sim.Settings{Seed: 1, Channels: []string{"O1", "O2", "Fp1"}, Script: sim.Calibration()})
	if err != nil {
		log.Fatal(err)
	}
	model, err := monitor.Train(context.Background(), []*device.Recording{r}, monitor.Settings{})
	if err != nil {
		log.Fatal(err)
	}
	c, _ := model.Calibration()
	fmt.Println(c.Trusted())
	// Output: true
}
