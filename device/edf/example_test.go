package edf_test

import (
	"fmt"
	"log"
	"math"
	"os"
	"path/filepath"

	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/device/edf"
)

func Example() {
	dir, err := os.MkdirTemp("", "edf")
	if err != nil {
		log.Fatal(err)
	}
	defer os.RemoveAll(dir) //nolint:errcheck // The directory is temporary.
	name := filepath.Join(dir, "drive.edf")

	w, err := edf.Create(name, device.Info{Channels: []device.Channel{{Label: "O2", Rate: 4, Unit: device.Microvolts}}})
	if err != nil {
		log.Fatal(err)
	}
	err = w.Write(&device.Block{
		Samples: [][]float64{{12, -7, math.NaN(), 30, 25}},
		Labels:  []device.Label{{Onset: 0.5, Duration: 0.75, Name: "closed"}},
	})
	if err != nil {
		log.Fatal(err)
	}
	if err := w.Close(); err != nil {
		log.Fatal(err)
	}

	file, err := os.Open(name)
	if err != nil {
		log.Fatal(err)
	}
	defer file.Close()
	src, err := edf.NewReader(file)
	if err != nil {
		log.Fatal(err)
	}
	rec, err := device.ReadAll(src)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s %.0f %v\n", rec.Channels[0].Label, rec.Samples[0], rec.Labels)
	// Output: O2 [12 -7 NaN 30 25] [{0.5 0.75 closed}]
}
