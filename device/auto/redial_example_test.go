package auto_test

import (
	"context"
	"fmt"
	"io"
	"log"
	"net"

	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/device/auto"
)

// The headset here sends one sample and hangs up. A real Dial opens a serial port
// or a socket.
func ExampleRedial() {
	src, err := auto.Redial(context.Background(), auto.Link{
		Settings: auto.Settings{Format: "thinkgear"},
		Dial: func(context.Context) (io.ReadWriteCloser, error) {
			host, headset := net.Pipe()
			go func() {
				_, _ = headset.Write([]byte{0xaa, 0xaa, 0x04, 0x80, 0x02, 0x00, 0x10, 0x6d})
				_ = headset.Close()
			}()
			return host, nil
		},
		Notify: func(s string) { log.Print(s) },
	})
	if err != nil {
		log.Fatal(err)
	}
	defer func() { _ = src.Close() }()

	var b device.Block
	if err := src.Read(&b); err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.1f\n", b.Samples[0])
	// Output: [3.5]
}
