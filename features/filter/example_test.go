package filter_test

import (
	"fmt"
	"log"
	"math"
	"slices"

	"github.com/vigil/vigil/features/filter"
)

// signal returns two seconds of 20 µV at 10 Hz, under mains hum and on an offset.
func signal(rate float64) []float64 {
	x := make([]float64, int(2*rate))
	for i := range x {
		t := float64(i) / rate
		x[i] = 4000 + 20*math.Cos(2*math.Pi*10*t) + 100*math.Sin(2*math.Pi*50*t)
	}
	return x
}

func Example() {
	alpha, err := filter.BandPass(4, 8, 13, 256)
	if err != nil {
		log.Fatal(err)
	}
	stream, x := alpha.Stream(), signal(256)
	for block := range slices.Chunk(x, 32) {
		stream.Process(block, block)
	}
	fmt.Printf("%.0f µV, %.2f s late\n", slices.Max(x[384:]), alpha.Delay(10))
	// Output: 20 µV, 0.17 s late
}

func ExampleFIR_ZeroPhase() {
	f, err := filter.NewFIR(250, filter.FIRSettings{High: 30})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.0f µV at the crest\n", f.ZeroPhase(nil, signal(250))[250])
	// Output: 4020 µV at the crest
}

func ExampleResampler() {
	r, err := filter.NewResampler(500.25, 64)
	if err != nil {
		log.Fatal(err)
	}
	stream, out := r.Stream(), make([]float64, 0, r.Len(100))
	var n int
	for block := range slices.Chunk(signal(500.25), 100) {
		out = stream.Append(out[:0], block)
		n += len(out)
	}
	fmt.Printf("%d samples, %g s late\n", n, r.Delay())
	// Output: 128 samples, 0.1875 s late
}
