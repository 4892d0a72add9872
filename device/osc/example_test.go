package osc_test

import (
	"bytes"
	"context"
	"fmt"
	"log"

	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/device/auto"
	"github.com/vigil/vigil/device/osc"
)

// In Mind Monitor, set the OSC target to this machine and port 5000.
func ExampleLink() {
	src, err := auto.Redial(context.Background(), osc.Link("0.0.0.0:5000", osc.Settings{}))
	if err != nil {
		log.Fatal(err)
	}
	defer func() { _ = src.Close() }()
	for b := new(device.Block); src.Read(b) == nil; {
		fmt.Println(b.Samples[0])
	}
}

func ExampleNewReader() {
	packet := "\x00\x00\x00\x24/muse/eeg\x00\x00\x00,ffff\x00\x00\x00" + "\x44\x48\x00\x00\x44\x49\x00\x00\x44\x4a\x00\x00\x44\x4b\x00\x00"
	src, err := osc.NewReader(bytes.NewBufferString(packet), osc.Settings{})
	if err != nil {
		log.Fatal(err)
	}
	r, err := device.ReadAll(src)
	fmt.Println(r.Channels[0].Label, r.Samples, err)
	// Output: TP9 [[800] [804] [808] [812]] <nil>
}
