package neuroscan_test

import (
	"fmt"
	"io"
	"log"
	"strings"

	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/device/neuroscan"
)

func ExampleConnect() {
	// This stands in for a net.Conn. The server describes one channel at 250 Hz with
	// half a microvolt a count, and sends two samples.
	conn := struct {
		io.Reader
		io.Writer
	}{strings.NewReader("DATA\x00\x01\x00\x03\x00\x00\x00\x1c" +
		"\x1c\x00\x00\x00\x01\x00\x00\x00\x00\x00\x00\x00\x02\x00\x00\x00\xfa\x00\x00\x00\x02\x00\x00\x00\x00\x00\x00\x3f" +
		"DATA\x00\x02\x00\x01\x00\x00\x00\x04\x14\x00\xf6\xff"), io.Discard}

	c, err := neuroscan.Connect(conn)
	if err != nil {
		log.Fatal(err)
	}
	var b device.Block
	for c.Read(&b) == nil {
		fmt.Println(b.Samples[0], "at", c.Info().Channels[0].Rate, "Hz")
	}
	if err := c.Stop(); err != nil {
		log.Fatal(err)
	}
	// Output: [10 -5] at 250 Hz
}

func ExampleNewReader_foreign() {
	_, err := neuroscan.NewReader(strings.NewReader("RIFF\x00\x00\x00\x00CNT "), neuroscan.Settings{})
	fmt.Println(err)
	// Output: neuroscan: this is an ANT Neuro .cnt file, an unrelated format; export it as EDF
}
