package muse_test

import (
	"bytes"
	"fmt"
	"log"

	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/device/muse"
)

// A Bluetooth library would call AppendRecord for each notification, and write the
// record to a pipe.
func ExampleAppendRecord() {
	value := append([]byte{0, 1}, bytes.Repeat([]byte{0x80, 0x08, 0x40}, 6)...)
	var records []byte
	for id := 3; id <= 6; id++ {
		var err error
		records, err = muse.AppendRecord(records, fmt.Sprintf("273e%04x-4c4d-454d-96be-f03bac821358", id), value)
		if err != nil {
			log.Fatal(err)
		}
	}
	src, err := muse.NewReader(bytes.NewReader(records), muse.Settings{})
	if err != nil {
		log.Fatal(err)
	}
	rec, err := device.ReadAll(src)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(rec.Channels[0].Label, len(rec.Samples[0]), rec.Samples[0][:2])
	// Output: TP9 12 [0 31.25]
}
