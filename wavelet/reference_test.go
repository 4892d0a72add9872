package wavelet

import (
	"encoding/json"
	"fmt"
	"math"
	"math/cmplx"
	"os"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/floats"
)

// agreement is the greatest difference allowed from PyWavelets or a closed form.
const agreement = 1e-10

// reference is what internal/peers/reference/wavelet.py writes.
type reference struct {
	Signal                 []float64
	Denoised, CWT, Wrapped map[string][]float64
	Transforms             []struct {
		Kind, Wavelet, Mode string
		N, Levels           int
		Lengths             []int
		Names               []string
		Ends                []float64 // of every band
		Dot                 float64   // of all the coefficients with cos(i)
		First               []float64 // the ends of the first band's reconstruction
	}
}

func readReference(t *testing.T) reference {
	data, err := os.ReadFile("testdata/reference.json")
	require.NoError(t, err)
	var ref reference
	require.NoError(t, json.Unmarshal(data, &ref))
	return ref
}

func ends(x []float64) []float64 {
	if len(x) <= 10 {
		return x
	}
	return slices.Concat(x[:5], x[len(x)-5:])
}

// requireClose fails unless the slices have one length and no NaN, and agree.
func requireClose(t require.TestingT, want, got []float64, tolerance float64) {
	require.Len(t, got, len(want))
	for i := range want {
		if !(math.Abs(want[i]-got[i]) <= tolerance) {
			require.Failf(t, "values differ", "at %d of %d: want %v, got %v", i, len(want), want[i], got[i])
		}
	}
}

func TestAgainstPyWavelets(t *testing.T) {
	ref := readReference(t)
	require.NotEmpty(t, ref.Transforms)
	decomposers := map[string]func([]float64, Settings) (*Decomposition, error){
		"dwt": Decompose, "swt": DecomposeStationary, "freq": DecomposePackets, "natural": DecomposePackets,
	}
	for _, c := range ref.Transforms {
		t.Run(fmt.Sprintf("%s/%s/%s/%d", c.Kind, c.Wavelet, c.Mode, c.N), func(t *testing.T) {
			s := Settings{
				Wavelet: c.Wavelet, Mode: Mode(slices.Index(modeNames[:], c.Mode)),
				Levels: c.Levels, NaturalOrder: c.Kind == "natural",
			}
			d, err := decomposers[c.Kind](ref.Signal[:c.N], s)
			require.NoError(t, err)

			var (
				lengths []int
				names   []string
				kept    []float64
				dot     float64
			)
			for _, b := range d.Bands {
				lengths, names = append(lengths, b.End-b.Start), append(names, b.Name)
				kept = append(kept, ends(b.Of(d.Coefficients))...)
			}
			for i, v := range d.Coefficients {
				dot += v * math.Cos(float64(i))
			}
			require.Equal(t, c.Lengths, lengths)
			requireClose(t, c.Ends, kept, agreement)
			require.InDelta(t, c.Dot, dot, agreement)
			if c.Names != nil {
				require.Equal(t, c.Names, names)
			} else {
				requireClose(t, c.First, ends(d.Reconstruct(d.Bands[0])), agreement)
			}
			if c.Wavelet == "dmey" {
				requireClose(t, ref.Signal[:c.N], d.Inverse(), 0.03)
			} else {
				requireClose(t, ref.Signal[:c.N], d.Inverse(), agreement)
			}
		})
	}
}

func TestDenoiseAgainstPyWavelets(t *testing.T) {
	ref := readReference(t)
	x := slices.Clone(ref.Signal[:45])
	floats.AddConst(8, x[21:])
	for _, rule := range []string{"soft", "hard"} {
		got, err := Denoise(x, DenoiseSettings{Transform: Settings{Wavelet: "db2", Levels: 3}, Hard: rule == "hard"})
		require.NoError(t, err)
		requireClose(t, ref.Denoised[rule], got, agreement)
	}
}

// PyWavelets lags by half a sample and stretches a table, so this shows only
// that scales and gains mean the same. The closed forms are the strict test.
func TestCWTResemblesPyWavelets(t *testing.T) {
	ref := readReference(t)
	x := floats.CumSum(make([]float64, len(ref.Signal)), ref.Signal)
	for name, shape := range map[string]Shape{"cmor1.5-1.0": Morlet, "mexh": MexicanHat} {
		s, err := Continuous(x, CWTSettings{Shape: shape, Scales: []float64{12}})
		require.NoError(t, err)
		var got []float64
		for i := 0; i < len(x); i += 10 {
			got = append(got, cmplx.Abs(s.Coefficients[0][i]))
		}
		want := ref.CWT[name]
		require.Less(t, floats.Distance(want, got, 2), 0.1*floats.Norm(want, 2), name)
	}
}
