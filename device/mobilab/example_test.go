package mobilab_test

import (
	"bytes"
	"fmt"
	"log"

	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/device/mobilab"
)

func ExampleNewReader() {
	capture := bytes.NewReader([]byte{0xe8, 0x03, 0x18, 0xfc})
	src, err := mobilab.NewReader(capture, mobilab.Settings{Channels: []int{1, 3}, Scale: []float64{0.019, 0.076}})
	if err != nil {
		log.Fatal(err)
	}
	rec, err := device.ReadAll(src)
	if err != nil {
		log.Fatal(err)
	}
	for c, x := range rec.Samples {
		fmt.Printf("%s %.0f\n", rec.Channels[c].Label, x)
	}
	// Output:
	// Ch1 [19]
	// Ch3 [-76]
}
