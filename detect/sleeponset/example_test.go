package sleeponset_test

import (
	"context"
	"fmt"
	"log"

	"github.com/vigil/vigil/detect"
	"github.com/vigil/vigil/detect/sleeponset"
	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/device/sim"
)

// Train on a simulated driver, who then sleeps through the second minute of three.
func Example() {
	leads := []string{"Fpz-Cz", "Pz-Oz", "Resp"}
	training, err := sim.Record(sim.Settings{Rate: 100, Channels: leads, Script: sim.Levels(60)})
	if err != nil {
		log.Fatal(err)
	}
	model, err := sleeponset.Train(context.Background(), []*device.Recording{training}, sleeponset.Settings{})
	if err != nil {
		log.Fatal(err)
	}

	src, err := sim.New(sim.Settings{Seed: 1, Channels: leads, Script: []sim.Phase{
		{Duration: 60}, {Duration: 60, Level: sim.Sleep}, {Duration: 60},
	}})
	if err != nil {
		log.Fatal(err)
	}
	d, err := model.NewDetector(src.Info().Channels, sleeponset.Options{})
	if err != nil {
		log.Fatal(err)
	}
	for e, err := range detect.Events(d, src) {
		if err != nil {
			log.Fatal(err)
		}
		if e.Kind == detect.Warning || e.Kind == detect.Clear {
			fmt.Printf("%s in minute %d\n", e.Kind, int(e.Time/60)+1)
		}
	}
	// Output:
	// warning in minute 2
	// clear in minute 3
}

func ExampleDetector_Notices() {
	d, err := sleeponset.Builtin().NewDetector([]device.Channel{{Label: "C3-A2", Rate: 256}}, sleeponset.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(d.Notices())
	// Output: [the model was not trained on, and cannot tell: slightly-drowsy, moderately-drowsy]
}
