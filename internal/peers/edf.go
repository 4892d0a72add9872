package main

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/device/auto"
)

const nightChannels, nightSamples = 7, 8 * 3600 * 100

func edfWorkloads() []workload {
	return []workload{{name: "edf-read", target: 4, module: "edf", setup: edfRead}}
}

// edfRead reads a night of seven channels at 100 Hz from the page cache. Each side
// opens the file, parses it and ends with all of it in memory. As in the other
// workloads, vigil writes to a destination that it is given.
func edfRead(_ context.Context, dir string) (job, error) {
	name := filepath.Join(dir, "night.edf")
	if err := os.WriteFile(name, night(), 0o600); err != nil {
		return job{}, err
	}
	dst := make([]float64, nightChannels*nightSamples)
	rows := slices.Collect(slices.Chunk(dst, nightSamples))
	return job{
		run:    func() error { return readInto(rows, name) },
		result: func() []float64 { return dst },
		agree:  within(1e-12),
	}, nil
}

func readInto(rows [][]float64, name string) error {
	f, err := auto.Open(name, auto.Settings{})
	if err != nil {
		return err
	}
	defer func() { _ = f.Close() }()
	b := device.Block{Samples: make([][]float64, len(rows))}
	for at := 0; ; at += len(b.Samples[0]) {
		// Read reuses the block's storage, so it decodes straight into the rows.
		for c, row := range rows {
			b.Samples[c] = row[at:]
		}
		if err := f.Read(&b); errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
	}
}

// night returns eight hours of noise as plain EDF in records of 30 s, like the
// files of Sleep-EDF. That suits MNE best: it is slow over the annotations that
// each record of EDF+ has.
func night() []byte {
	const channels, records, samples = nightChannels, nightSamples / 3000, 3000
	data := fmt.Appendf(nil, "%-168s01.01.2622.00.00%-52d%-8d%-8d%-4d", "0", 256*(channels+1), records, 30, channels)
	for _, label := range [channels]string{"Fp1", "Fp2", "C3", "C4", "O1", "O2", "VEOG"} {
		data = fmt.Appendf(data, "%-16s", label)
	}
	for _, field := range []struct {
		width int
		value any
	}{{80, ""}, {8, "uV"}, {8, -500}, {8, 500}, {8, -32768}, {8, 32767}, {80, ""}, {8, samples}, {32, ""}} {
		data = append(data, strings.Repeat(fmt.Sprintf("%-*v", field.width, field.value), channels)...)
	}
	rng := rand.New(rand.NewPCG(1, 0))
	for range channels * records * samples {
		data = binary.LittleEndian.AppendUint16(data, uint16(rng.Uint32()))
	}
	return data
}
