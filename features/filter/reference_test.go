package filter

import (
	"encoding/json"
	"fmt"
	"os"
	"testing"

	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/dsp/window"
)

const agreement = 1e-10

// A design is an *IIR or an *FIR.
type design interface {
	Stream() *Stream
	Response(freq float64) complex128
	ZeroPhase(dst, src []float64) []float64
}

// The values are those that internal/peers/reference/features.py wrote.
func TestAgreesWithSciPy(t *testing.T) {
	var r struct {
		X       []float64
		Filters []struct {
			Kind               string
			Order              int
			Low, High, Rate    float64
			Taps, Rest, Steady []float64
			ZeroPhase          [][]float64
		}
	}
	require.NoError(t, json.Unmarshal(must(os.ReadFile("testdata/reference.json")), &r))
	require.NotEmpty(t, r.Filters)
	for _, c := range r.Filters {
		t.Run(fmt.Sprint(c.Kind, c.Order), func(t *testing.T) {
			var f design
			switch c.Kind {
			case "lowpass":
				f = must(LowPass(c.Order, c.High, c.Rate))
			case "highpass":
				f = must(HighPass(c.Order, c.Low, c.Rate))
			case "bandpass":
				f = must(BandPass(c.Order, c.Low, c.High, c.Rate))
			case "notch":
				f = must(Notch(c.Low, c.High, c.Rate))
			default:
				s := FIRSettings{Low: c.Low, High: c.High, Taps: c.Order}
				if c.Kind == "hann" {
					s.Window = window.Hann
				}
				fir := must(NewFIR(c.Rate, s))
				require.InDeltaSlice(t, c.Taps, fir.Taps(), agreement)
				f = fir
			}
			s := f.Stream()
			require.InDeltaSlice(t, c.Steady, s.Process(nil, r.X), agreement)
			s.Reset()
			s.Process(nil, []float64{0})
			require.InDeltaSlice(t, c.Rest, s.Process(nil, r.X), agreement)
			for _, want := range c.ZeroPhase {
				require.InDeltaSlice(t, want, f.ZeroPhase(nil, r.X[:len(want)]), agreement)
			}
		})
	}
}
