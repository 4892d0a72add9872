package openbci_test

import (
	"bytes"
	"fmt"
	"log"

	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/device/openbci"
)

func ExampleNewReader() {
	var port bytes.Buffer
	for _, counter := range []byte{0, 1, 3} { // Packet 2 is lost.
		port.Write([]byte{0: 0xa0, 1: counter, 3: 0x10, 32: 0xc0})
	}
	src, err := openbci.NewReader(&port, openbci.Settings{})
	if err != nil {
		log.Fatal(err)
	}
	rec, err := device.ReadAll(src)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s %.1f\n", rec.Channels[0].Label, rec.Samples[0])
	// Output: Ch1 [91.6 91.6 NaN 91.6]
}
