package features

import (
	"encoding/json"
	"os"
	"testing"

	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"
)

const agreement = 1e-10 // with NumPy, SciPy, PyWavelets and scikit-learn

type named = map[string]float64

// reference holds what internal/peers/reference/features.py wrote.
type reference struct {
	X         []float64
	Amplitude []struct {
		N    int
		Want named
	}
	Spectra []struct {
		N, Segment, Hop int
		Window          string
		KeepMean        bool
		Density         []float64
		Want            named
	}
	Spectrograms []struct {
		Settings      SpectrogramSettings
		Times, Frames []float64
	}
	Drowsiness struct {
		Resp []float64
		Want named
	}
	Table struct {
		X, Standard, MinMax []float64
		Y                   []int
		Joint               [][]float64
	}
}

func readReference(t *testing.T) (r reference) {
	data, err := os.ReadFile("testdata/reference.json")
	require.NoError(t, err)
	require.NoError(t, json.Unmarshal(data, &r))
	return r
}

// must returns v, for calls whose arguments are known to be good.
func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func amplitudeFeatures(work, x []float64) named {
	s := Summarize(work, x)
	_, mobility, complexity := Hjorth(x)
	return named{
		"max": s.Max, "min": s.Min, "sum": s.Sum, "range": s.Range,
		"mean": Mean(x), "meanAbs": MeanAbs(x), "rms": RMS(x), "variance": Variance(x), "stdDev": s.StdDev,
		"skewness": Skewness(x), "kurtosis": Kurtosis(x),
		"median": Median(work, x), "medianDeviation": s.MedianDeviation, "entropy": Entropy(x, 10),
		"mobility": mobility, "complexity": complexity, "ctm": CTM(x, 2), "ctmRadius": CTMRadius(work, x, 0.9),
	}
}

func spectralFeatures(p *Spectrum, density []float64, b Band) named {
	centre, variability := p.Centroid(density, b)
	return named{
		"power": p.Power(density, b), "centre": centre, "variability": variability,
		"entropy": p.Entropy(density, b), "peak": p.Peak(density, b), "edge": p.Edge(density, b, 0.9),
	}
}

func requireAgree(t *testing.T, want, got named) {
	t.Helper()
	require.Len(t, got, len(want))
	for name, v := range want {
		require.Contains(t, got, name)
		require.InDelta(t, v, got[name], agreement, name)
	}
}

func TestAmplitudeAgreesWithSciPy(t *testing.T) {
	r := readReference(t)
	for _, c := range r.Amplitude {
		requireAgree(t, c.Want, amplitudeFeatures(nil, r.X[:c.N]))
	}
}

func TestSpectraAgreeWithSciPy(t *testing.T) {
	r := readReference(t)
	windows := map[string]Window{"hann": Hann, "hamming": Hamming, "blackman": Blackman, "boxcar": Rectangular}
	for _, c := range r.Spectra {
		p := must(NewSpectrum(c.N, 100, SpectrumSettings{windows[c.Window], c.KeepMean, c.Segment, c.Hop}))
		density := p.Density(nil, r.X[:c.N])
		require.InDeltaSlice(t, c.Density, density, agreement)
		requireAgree(t, c.Want, spectralFeatures(p, density, Band{4, 50}))
	}
}

func TestDrowsinessAgreesWithPyWavelets(t *testing.T) {
	r := readReference(t)
	d := must(NewDrowsiness(128, 100, DrowsinessSettings{}))
	got, names := named{}, DrowsinessNames()
	for i, v := range d.Features(nil, r.X[:128], r.X[128:256], r.Drowsiness.Resp) {
		got[names[i]] = v
	}
	require.Len(t, got, 51)
	requireAgree(t, r.Drowsiness.Want, got)
}

func TestTablesAgreeWithScikitLearn(t *testing.T) {
	r := readReference(t).Table
	x, s := mat.NewDense(len(r.Y), 4, r.X), MISettings{Bins: 4}
	for _, score := range must(RankByMI(x, r.Y, s)) {
		require.InDelta(t, r.Joint[score.Column][score.Column], score.Bits, agreement)
	}
	chosen := must(SelectByJMI(x, r.Y, 4, s))
	for i := 1; i < len(chosen); i++ {
		var sum float64
		for _, before := range chosen[:i] {
			sum += r.Joint[chosen[i].Column][before.Column]
		}
		require.InDelta(t, sum/float64(i), chosen[i].Bits, agreement)
	}
	require.InDeltaSlice(t, r.Standard, must(FitStandard(x)).Apply(nil, r.X[:4]), agreement)
	require.InDeltaSlice(t, r.MinMax, must(must(FitMinMax(x)).ApplyRows(x)).RawRowView(0), agreement)
}
