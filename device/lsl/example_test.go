package lsl_test

import (
	"context"
	"fmt"
	"log"
	"time"

	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/device/auto"
	"github.com/vigil/vigil/device/lsl"
)

// This reads the first EEG stream on the network, and publishes a marker for each loss.
func Example() {
	src, err := auto.Redial(context.Background(), lsl.Link("", nil))
	if err != nil {
		log.Fatal(err)
	}
	defer func() { _ = src.Close() }()
	outlet, err := lsl.NewOutlet("losses", nil)
	if err != nil {
		log.Print(err)
		return
	}
	defer func() { _ = outlet.Close() }()
	for b, lost := new(device.Block), int64(0); src.Read(b) == nil; lost = src.Status().Lost {
		if src.Status().Lost > lost {
			outlet.Push("loss", time.Now())
		}
	}
}

func ExampleResolve() {
	streams, err := lsl.Resolve(context.Background(), &lsl.Network{Local: true}, time.Second)
	if err != nil {
		log.Fatal(err)
	}
	for _, s := range streams {
		fmt.Println(s)
	}
}

func ExampleStream_String() {
	fmt.Println(lsl.Stream{Name: "Muse", Type: "EEG", Channels: 5, Rate: 256, Format: "float32", Host: "bench"})
	// Output: "Muse" (type "EEG", 5 × float32, 256 Hz, on "bench")
}
