package perclos_test

import (
	"context"
	"fmt"
	"log"

	"github.com/vigil/vigil/detect"
	"github.com/vigil/vigil/detect/perclos"
	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/device/sim"
)

// Calibrate on a simulated driver, who then shuts their eyes for ten seconds.
func Example() {
	driver := sim.Person{Alpha: 30}
	calibration, err := sim.Record(sim.Settings{Person: driver, Script: sim.Calibration()})
	if err != nil {
		log.Fatal(err)
	}
	model, err := perclos.Train(context.Background(), []*device.Recording{calibration}, perclos.Settings{})
	if err != nil {
		log.Fatal(err)
	}

	src, err := sim.New(sim.Settings{Person: driver, Seed: 3, Script: []sim.Phase{
		{Duration: 20}, {Duration: 10, Eyelid: sim.Held, Closure: 1}, {Duration: 10},
	}})
	if err != nil {
		log.Fatal(err)
	}
	d, err := model.NewDetector(src.Info().Channels, perclos.Options{})
	if err != nil {
		log.Fatal(err)
	}
	for e, err := range detect.Events(d, src) {
		if err != nil {
			log.Fatal(err)
		}
		if e.Kind != detect.PERCLOS {
			fmt.Printf("%02.0f s %s\n", e.Time, e.Kind)
		}
	}
	// Output:
	// 01 s open
	// 22 s closed
	// 26 s advisory
	// 29 s warning
	// 32 s open
}

func ExampleRemoveBlinks() {
	ecd := []float64{0.1, 0.2, 1, 0.95, 0.1, 1, 1, 1, 0}
	fmt.Println(perclos.RemoveBlinks(nil, ecd, 7))
	// Output: [0.1 0.2 0.2 0.2 0.1 1 1 1 0]
}

// Repeat the paper's analysis on four simulated people.
func ExampleStudy() {
	var recordings []*device.Recording
	for p := range uint64(4) {
		r, err := sim.Record(sim.Settings{Person: sim.Person{Seed: p}, Channels: []string{"O2", "ECD"}, Script: sim.Graded(12)})
		if err != nil {
			log.Fatal(err)
		}
		r.Name = fmt.Sprint("person ", p+1)
		recordings = append(recordings, r)
	}
	findings, err := perclos.Study(context.Background(), recordings, perclos.StudySettings{})
	if err != nil {
		log.Fatal(err)
	}
	for _, t := range findings.Trends {
		if t.Feature == "alpha share" {
			fmt.Printf("the %s at %s rises in %d of %d people\n", t.Feature, t.Channel, t.Rising, len(findings.Subjects))
		}
	}
	// Output: the alpha share at O2 rises in 4 of 4 people
}
