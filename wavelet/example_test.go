package wavelet_test

import (
	"fmt"
	"log"
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/floats"

	"github.com/vigil/vigil/wavelet"
)

// sine returns n samples of a tone.
func sine(n int, amplitude, hz, rate float64) []float64 {
	x := make([]float64, n)
	for i := range x {
		x[i] = amplitude * math.Sin(2*math.Pi*hz*float64(i)/rate)
	}
	return x
}

func ExampleDecompose() {
	x := sine(1000, 20, 11, 128)
	d, err := wavelet.Decompose(x, wavelet.Settings{Wavelet: "db4", Levels: 4, Rate: 128})
	if err != nil {
		log.Fatal(err)
	}
	for _, b := range d.Bands {
		part := d.Reconstruct(b)
		fmt.Printf("%s %2g to %2g Hz: %2.0f%%\n", b.Name, b.Low, b.High, 100*floats.Dot(part, x)/floats.Dot(x, x))
	}
	// Output:
	// A4  0 to  4 Hz:  1%
	// D4  4 to  8 Hz:  4%
	// D3  8 to 16 Hz: 86%
	// D2 16 to 32 Hz:  9%
	// D1 32 to 64 Hz:  0%
}

// A plan serves any number of windows without allocating. Here it keeps only
// what is below 8 Hz: an offset of 50, but not the mains hum on top of it.
func ExampleNewDWT() {
	plan, err := wavelet.NewDWT(128, wavelet.Settings{Wavelet: "db4", Levels: 5, Rate: 512})
	if err != nil {
		log.Fatal(err)
	}
	a5 := plan.Bands()[0]
	c, slow := make([]float64, plan.Size()), make([]float64, plan.Len())

	x := sine(384, 20, 50, 512)
	floats.AddConst(50, x)
	for start := 0; start < len(x); start += 128 {
		plan.Transform(c, x[start:start+128])
		plan.Reconstruct(slow, c, a5)
		fmt.Printf("sample %d: %.0f becomes %.0f\n", start+66, x[start+66], slow[66])
	}
	// Output:
	// sample 66: 57 becomes 50
	// sample 194: 43 becomes 50
	// sample 322: 57 becomes 50
}

func ExampleDecomposePackets() {
	d, err := wavelet.DecomposePackets(sine(1024, 1, 11, 128), wavelet.Settings{Wavelet: "sym8", Levels: 5, Rate: 128})
	if err != nil {
		log.Fatal(err)
	}
	for _, b := range d.BandsIn(8, 14) {
		fmt.Printf("%s %2g to %g Hz: norm %.0f\n", b.Name, b.Low, b.High, floats.Norm(b.Of(d.Coefficients), 2))
	}
	// Output:
	// aadda  8 to 10 Hz: norm 5
	// aaddd 10 to 12 Hz: norm 22
	// aadad 12 to 14 Hz: norm 6
}

// The LeGall 5/3 wavelet of JPEG 2000 is biorthogonal.
func ExampleFilterBank() {
	leGall := wavelet.FilterBank{
		DecLow:  []float64{0, -0.125, 0.25, 0.75, 0.25, -0.125},
		DecHigh: []float64{0, 0.5, -1, 0.5, 0, 0},
		RecLow:  []float64{0, 0.5, 1, 0.5, 0, 0},
		RecHigh: []float64{0, 0.125, 0.25, -0.75, 0.25, 0.125},
	}
	d, err := wavelet.Decompose([]float64{3, 1, 4, 1, 5, 9, 2}, wavelet.Settings{Filters: leGall})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(d.Inverse())
	// Output:
	// [3 1 4 1 5 9 2]
}

func ExampleDenoise() {
	x := []float64{1.2, 0.8, 0.9, 1.1, 5.1, 4.9, 4.8, 5.2}
	y, err := wavelet.Denoise(x, wavelet.DenoiseSettings{Hard: true})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.1f\n", y)
	// Output:
	// [1.0 1.0 1.0 1.0 5.0 5.0 5.0 5.0]
}

func ExampleContinuous() {
	s, err := wavelet.Continuous(sine(1000, 1, 10, 250), wavelet.CWTSettings{Frequencies: []float64{6, 8, 10, 12, 14}, Rate: 250})
	if err != nil {
		log.Fatal(err)
	}
	for i, row := range s.Coefficients {
		fmt.Printf("%g Hz, scale %.2f: %.2f\n", s.Frequencies[i], s.Scales[i], cmplx.Abs(row[500]))
	}
	// Output:
	// 6 Hz, scale 41.67: 0.00
	// 8 Hz, scale 31.25: 1.11
	// 10 Hz, scale 25.00: 2.50
	// 12 Hz, scale 20.83: 1.51
	// 14 Hz, scale 17.86: 0.63
}

func ExampleCWT_Energy() {
	step := []float64{0, 0, 0, 0, 1, 1, 1, 1}
	cwt, err := wavelet.NewCWT(len(step), wavelet.CWTSettings{Shape: wavelet.Haar, Scales: []float64{1, 2, 4}, Mode: wavelet.Constant})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.2f\n", cwt.Energy(nil, step))
	// Output:
	// [0.25 0.50 1.50]
}

func ExampleBandEnergy() {
	const rate = 250
	alpha, err := wavelet.NewBandEnergy(wavelet.BandEnergySettings{Rate: rate, Low: 8, High: 12, Step: 0.5})
	if err != nil {
		log.Fatal(err)
	}
	// An alpha rhythm of 20 µV starts after two seconds.
	for i, v := range append(make([]float64, 2*rate), sine(2*rate, 20, 10, rate)...) {
		if power, ok := alpha.Push(v); ok && !math.IsNaN(power) {
			fmt.Printf("at %.1f s: %3.0f µV²\n", (float64(i)-alpha.Delay())/rate, power)
		}
	}
	// Output:
	// at 1.1 s:   0 µV²
	// at 1.6 s:  13 µV²
	// at 2.1 s:  99 µV²
	// at 2.6 s: 173 µV²
	// at 3.1 s: 173 µV²
}
