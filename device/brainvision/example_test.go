package brainvision_test

import (
	"fmt"
	"log"
	"strings"
	"testing/fstest"

	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/device/brainvision"
)

// For files on a disk, pass [os.DirFS], or let package auto open the header.
func Example() {
	const header = `Brain Vision Data Exchange Header File Version 1.0
[Common Infos]
DataFile=rest.eeg
DataFormat=BINARY
NumberOfChannels=1
SamplingInterval=4000
[Channel Infos]
Ch1=O2,,0.5,µV`
	dir := fstest.MapFS{"rest.eeg": {Data: []byte{25, 0, 0xfc, 0xff}}}
	src, err := brainvision.NewReader(strings.NewReader(header), dir, "rest.vhdr")
	if err != nil {
		log.Fatal(err)
	}
	defer func() { _ = src.Close() }()
	rec, err := device.ReadAll(src)
	fmt.Println(rec.Channels[0].Label, rec.Channels[0].Rate, rec.Samples[0], err)
	// Output: O2 250 [12.5 -2] <nil>
}
