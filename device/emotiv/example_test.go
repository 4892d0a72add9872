package emotiv_test

import (
	"bytes"
	"fmt"
	"log"

	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/device/emotiv"
)

// These reports are decrypted already. For a dongle, open its HID device and give
// its serial number in the settings.
func ExampleNewReader() {
	var reports bytes.Buffer
	for _, counter := range []byte{200, 201, 203} { // Report 202 is lost.
		reports.Write([]byte{0: counter, 1: 0x10, 3: 0x80, 31: 0})
	}
	src, err := emotiv.NewReader(&reports, emotiv.Settings{})
	if err != nil {
		log.Fatal(err)
	}
	rec, err := device.ReadAll(src)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s at %g Hz: %.0f\n", rec.Channels[0].Label, rec.Channels[0].Rate, rec.Samples[0])
	// Output: F3 at 256 Hz: [4201 4201 NaN 4201]
}
