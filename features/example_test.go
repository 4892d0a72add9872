package features_test

import (
	"fmt"
	"log"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/vigil/vigil/features"
)

// eeg returns n samples of 20 µV at 10 Hz and 10 µV at 20 Hz.
func eeg(n int, rate float64) []float64 {
	x := make([]float64, n)
	for i := range x {
		t := float64(i) / rate
		x[i] = 20*math.Sin(2*math.Pi*10*t) + 10*math.Sin(2*math.Pi*20*t)
	}
	return x
}

func ExampleSpectrum() {
	// Welch's method on four seconds, in segments of one.
	spectrum, err := features.NewSpectrum(512, 128, features.SpectrumSettings{Segment: 128})
	if err != nil {
		log.Fatal(err)
	}
	density := spectrum.Density(nil, eeg(512, 128))
	power := spectrum.BandPowers(density)
	fmt.Printf("alpha %.0f µV², %.0f%% of all\n", power.Alpha, 100*power.Relative().Alpha)
	fmt.Printf("edge %g Hz\n", spectrum.Edge(density, features.Band{Low: 1, High: 40}, 0.95))
	// Output:
	// alpha 200 µV², 80% of all
	// edge 20 Hz
}

func ExampleSpectrogram() {
	// Segments of two seconds, one a second, each under three tapers.
	g, err := features.NewSpectrogram(128, features.SpectrogramSettings{Segment: 256, TimeBandwidth: 2})
	if err != nil {
		log.Fatal(err)
	}
	x := append(make([]float64, 256), eeg(256, 128)...) // alpha begins at 2 s
	for i, frame := range slices.Collect(slices.Chunk(g.Transform(nil, x), g.Bins())) {
		fmt.Printf("%g s: alpha %.0f µV²\n", g.Time(i), g.Spectrum().BandPowers(frame).Alpha)
	}
	// Output:
	// 1 s: alpha 0 µV²
	// 2 s: alpha 96 µV²
	// 3 s: alpha 200 µV²
}

func ExampleSpectrogram_Append() {
	g, err := features.NewSpectrogram(128, features.SpectrogramSettings{Segment: 128, Hop: 128})
	if err != nil {
		log.Fatal(err)
	}
	var frames []float64
	for block := range slices.Chunk(eeg(300, 128), 50) {
		frames = g.Append(frames[:0], block)
		for frame := range slices.Chunk(frames, g.Bins()) {
			fmt.Println("peak at", g.Spectrum().Peak(frame, features.Band{Low: 1, High: 40}), "Hz")
		}
	}
	// Output:
	// peak at 10 Hz
	// peak at 10 Hz
}

func ExampleSummarize() {
	x := []float64{2, 4, 4, 4, 5, 5, 7, 9}
	fmt.Printf("%+v\n", features.Summarize(nil, x))
	// Output: {Max:9 Min:2 Sum:40 Range:7 StdDev:2 MedianDeviation:0.5}
}

func ExampleDrowsiness() {
	plan, err := features.NewDrowsiness(128, 100, features.DrowsinessSettings{})
	if err != nil {
		log.Fatal(err)
	}
	lead, breaths := eeg(128, 100), []float64{0, 1, 0, -1, 0, 1, 0, -1, 0, 1, 0, -1}
	values, names := plan.Features(nil, lead, lead, breaths), features.DrowsinessNames()
	for _, i := range []int{1, 50} {
		fmt.Printf("%s = %.1f\n", names[i], values[i])
	}
	// Output:
	// SDEG EEG1 = 15.7
	// RGPNG = 0.7
}

func ExampleSelectByJMI() {
	// Column 1 repeats column 0, and column 2 has the other bit of the label.
	x := mat.NewDense(4, 3, []float64{
		0, 0, 0,
		0, 0, 1,
		1, 1, 0,
		1, 1, 1,
	})
	chosen, err := features.SelectByJMI(x, []int{0, 1, 2, 3}, 2, features.MISettings{})
	if err != nil {
		log.Fatal(err)
	}
	for _, s := range chosen {
		fmt.Printf("column %d: %.1f bits\n", s.Column, s.Bits)
	}
	// Output:
	// column 0: 1.0 bits
	// column 2: 2.0 bits
}
