package sim_test

import (
	"fmt"
	"log"

	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/device/sim"
)

func ExampleRecord() {
	rec, err := sim.Record(sim.Settings{
		Person:   sim.NewPerson(1),
		Rate:     128,
		Channels: []string{"O2", "VEOG"},
		Muscle:   sim.Off,
		Dropouts: sim.Off,
		Script: []sim.Phase{
			{Duration: 5, Eyelid: sim.Steady},
			{Duration: 4, Eyelid: sim.Steady, Closure: 1},
			{Duration: 6, Eyelid: sim.Steady, Closure: 1, Faded: true},
		},
	})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(len(rec.Samples[0]), "samples")
	for _, l := range rec.Labels {
		fmt.Printf("%g to %g s: %s\n", l.Onset, l.End(), l.Name)
	}
	// Output:
	// 1920 samples
	// 0 to 5 s: open
	// 0 to 15 s: awake
	// 5 to 9 s: alpha
	// 5 to 15 s: closed
	// 9 to 9 s: sleep-onset
}

func ExampleNew() {
	src, err := sim.New(sim.Settings{Channels: []string{"O2"}, Script: sim.Drive()})
	if err != nil {
		log.Fatal(err)
	}
	var b device.Block
	for src.Read(&b) == nil {
		for _, l := range b.Labels {
			if l.Name == sim.ModeratelyDrowsy.String() {
				fmt.Printf("%s from %g to %g s\n", l.Name, l.Onset, l.End())
			}
		}
	}
	// Output: moderately-drowsy from 240 to 380 s
}
