package auto_test

import (
	"fmt"
	"log"
	"strings"

	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/device/auto"
)

func ExampleNewReader() {
	src, err := auto.NewReader(strings.NewReader("time,O2\n0,1.5\n0.004,2.5\n0.008,-1\n"), auto.Settings{})
	if err != nil {
		log.Fatal(err)
	}
	info := src.Info()
	o2 := device.Find(info.Channels, "O2")
	var b device.Block
	for src.Read(&b) == nil {
		fmt.Println(info.Format, info.Channels[o2].Rate, b.Samples[o2])
	}
	// Output: text 250 [1.5 2.5 -1]
}
