package xdf_test

import (
	"fmt"
	"log"
	"strings"

	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/device/xdf"
)

func ExampleNewReader() {
	// A file of two chunks: the header of stream 1, and three samples.
	const header = "\x02\x00\x01\x00\x00\x00<info><type>EEG</type><channel_count>1</channel_count>" +
		"<nominal_srate>250</nominal_srate><channel_format>int8</channel_format></info>"
	const samples = "\x03\x00\x01\x00\x00\x00\x01\x03\x00\x0a\x00\x14\x00\xf6"
	file := "XDF:" + string([]byte{1, byte(len(header))}) + header + string([]byte{1, byte(len(samples))}) + samples

	r, err := xdf.NewReader(strings.NewReader(file), xdf.Settings{Stream: "EEG"})
	if err != nil {
		log.Fatal(err)
	}
	rec, err := device.ReadAll(r)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(rec.Samples[0], rec.Channels[0].Unit, "at", rec.Channels[0].Rate, "Hz")
	// Output: [10 20 -10] uV at 250 Hz
}
