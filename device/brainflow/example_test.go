package brainflow_test

import (
	"context"
	"fmt"
	"log"

	"github.com/vigil/vigil/device/auto"
	"github.com/vigil/vigil/device/brainflow"
)

// The sender has called add_streamer("streaming_board://225.1.1.1:6677").
func ExampleLink() {
	src, err := auto.Redial(context.Background(), brainflow.Link("225.1.1.1:6677", brainflow.Settings{Board: "ganglion"}))
	if err != nil {
		log.Fatal(err)
	}
	defer func() { _ = src.Close() }()
	fmt.Println(src.Info().Channels)
}

func ExampleSettings_Check() {
	fmt.Println(brainflow.Settings{Board: "MUSE_S_BOARD"}.Check())
	// Output: <nil>
}
