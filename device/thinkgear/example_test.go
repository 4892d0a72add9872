package thinkgear_test

import (
	"bytes"
	"fmt"
	"log"

	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/device/thinkgear"
)

func ExampleNewReader() {
	port := bytes.NewReader([]byte{
		0xaa, 0xaa, 0x04, 0x80, 0x02, 0x00, 0x0c, 0x71,
		0xaa, 0xaa, 0x04, 0x80, 0x02, 0x00, 0x0e, 0x00, // The checksum is wrong.
		0xaa, 0xaa, 0x04, 0x80, 0x02, 0x00, 0x10, 0x6d,
	})
	src, err := thinkgear.NewReader(port)
	if err != nil {
		log.Fatal(err)
	}
	rec, err := device.ReadAll(src)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s %.2f\n%s\n", rec.Channels[0].Label, rec.Samples[0], rec.Problems[0])
	// Output:
	// Fp1 [2.64 NaN 3.52]
	// byte 8: noise or damage; bytes skipped: 8
}
