package session_test

import (
	"context"
	"fmt"
	"log"
	"strings"

	"github.com/vigil/vigil/detect"
	"github.com/vigil/vigil/detect/session"
	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/device/sim"
)

func Example() {
	src, err := sim.New(sim.Settings{Script: sim.Drive()})
	if err != nil {
		log.Fatal(err)
	}
	var results session.Log
	s := session.New(session.Options{Observers: []session.Observer{&results}})
	if err := s.Run(context.Background(), src); err != nil {
		log.Fatal(err)
	}
	summary := results.Summary()
	fmt.Println(summary.Duration, "s; warned:", summary.Warning.Count > 0)
	// Output: 480 s; warned: true
}

// A vendor's SDK hands over samples in a callback. These are of a dead sensor.
func ExamplePushFrames() {
	s := session.New(session.Options{OnEvent: func(e detect.Event) {
		if session.IsAlarm(e.Kind) {
			fmt.Println(e.Kind, e.Reason)
		}
	}})
	defer s.Close() //nolint:errcheck // It has no files.
	err := s.Start(device.Info{Channels: []device.Channel{
		{Label: "O1", Rate: 250, Unit: device.Microvolts}, {Label: "O2", Rate: 250, Unit: device.Microvolts},
	}})
	for i := 0; i < 100 && err == nil; i++ {
		err = session.PushFrames(s, make([]float32, 2*25))
	}
	if err != nil {
		log.Fatal(err)
	}
	// Output: signal-lost flat
}

func ExampleSpans() {
	events := []detect.Event{
		{Time: 1, Kind: detect.Open}, {Time: 11, Onset: 10, Kind: detect.Closed},
		{Time: 12, Onset: 10, Kind: detect.Microsleep}, {Time: 15, Onset: 14, Kind: detect.Open},
	}
	var lines []string
	for _, s := range session.Spans(events, 20) {
		lines = append(lines, fmt.Sprint(s.Event.Kind, " ", s.Start, "-", s.End))
	}
	fmt.Println(strings.Join(lines, ", "))
	// Output: open 0-10, closed 10-14, microsleep 10-14, open 14-20
}
