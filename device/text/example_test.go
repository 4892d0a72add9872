package text_test

import (
	"fmt"
	"log"
	"strings"

	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/device/text"
)

func Example() {
	const table = "Time (ms);O2 (mV);Marker\n0;0,012;0\n4;-0,5;blink\n8;0,02;0\n"
	src, err := text.NewReader(strings.NewReader(table), text.Settings{})
	if err != nil {
		log.Fatal(err)
	}
	rec, err := device.ReadAll(src)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(rec.Channels[0].Label, rec.Channels[0].Rate, rec.Samples[0], rec.Labels)
	// Output: O2 250 [12 -500 20] [{0.004 0 blink}]
}

func ExampleSettings() {
	// A converter of 10 bits and 5 V follows an amplifier with a gain of 5000.
	port := strings.NewReader("ready\r\n512\r\n640\r\n448\r\n")
	src, err := text.NewReader(port, text.Settings{Rate: 256, Offset: 512, Scale: 5e6 / 1024 / 5000})
	if err != nil {
		log.Fatal(err)
	}
	var b device.Block
	for src.Read(&b) == nil {
		fmt.Println(b.Samples[0])
	}
	// Output: [0 125 -62.5]
}
