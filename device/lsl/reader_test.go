package lsl

import (
	"bytes"
	"encoding/binary"
	"io"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/device/internal/devicetest"
)

func opener(format string) devicetest.Opener {
	return func(r io.Reader) (device.Source, error) { return newReader(r, eeg("Amp", format)) }
}

func session() devicetest.Case {
	stamps := evenStamps(50, 40)
	stamps[3], stamps[4] = math.NaN(), math.NaN()
	return devicetest.Case{Open: opener("float32"), Data: floats.feed(stamps...)}
}

func TestConforms(t *testing.T) { devicetest.Run(t, session()) }
func FuzzReader(f *testing.F)   { devicetest.Fuzz(f, session()) }

func TestSteady(t *testing.T) {
	devicetest.Steady(t, devicetest.Case{Data: floats.sample(nil, math.NaN(), 1, 2), Open: func(r io.Reader) (device.Source, error) {
		return opener("float32")(io.MultiReader(bytes.NewReader(floats.feed(50)), r))
	}})
}

func BenchmarkMinute(b *testing.B) {
	devicetest.Bench(b, devicetest.Case{Open: opener("float32"), Data: floats.feed(evenStamps(50, 6000)...)})
}

func TestFormats(t *testing.T) {
	for format := range numberFormats {
		for _, order := range []binary.ByteOrder{binary.LittleEndian, binary.BigEndian} {
			r := devicetest.Decode(t, opener(format), encoder{format, order}.feed(5, math.NaN(), 5.02))
			assert.Equal(t, [][]float64{{0, 1, 2}, {0, -1, -2}}, r.Samples, "%s %v", format, order)
		}
	}
}

func TestStamps(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	stamps := func(edit func(i int, stamp float64) float64) []float64 {
		s := evenStamps(50, 1000)
		for i := range s {
			s[i] = edit(i, s[i])
		}
		return s
	}
	step := func(by, jitter float64) []float64 {
		return stamps(func(i int, stamp float64) float64 { return stamp + by*float64(i/500) + jitter*rng.Float64() })
	}
	for name, c := range map[string]struct {
		stamps      []float64
		lost, slack float64
		problem     string
	}{
		"one lost":          {step(0.01, 0), 1, 0, "at 5.000 s, samples missing: 1"},
		"jitter":            {step(0, 0.02), 0, 0, ""},
		"lost among jitter": {step(0.5, 0.02), 50, 2, "samples missing"},
		"a delay":           {stamps(func(i int, s float64) float64 { return max(s, 55.4*float64(i/500)) }), 0, 0, ""},
		"a clock set back":  {step(-30, 0), 0, 0, "steps back"},
		"a clock set ahead": {step(1e6, 0), 0, 0, "jumps by 1e+06 s"},
		"no stamps":         {stamps(func(int, float64) float64 { return math.NaN() }), 0, 0, ""},
		"a wrong rate":      {stamps(func(_ int, s float64) float64 { return s * 1.1 }), 0, 0, "not the 100 Hz"},
	} {
		r := devicetest.Decode(t, opener("float32"), floats.feed(c.stamps...))
		assert.InDelta(t, c.lost, r.Status.Lost, c.slack, name)
		assert.Len(t, r.Samples[0], 1000+int(r.Status.Lost), name)
		problems := strings.Join(r.Status.Problems, "\n")
		assert.True(t, strings.Contains(problems, c.problem) && (problems == "") == (c.problem == ""), "%s: %s", name, problems)
	}
}

func TestHeldSamplesPrecedeAFailure(t *testing.T) {
	src, err := opener("float32")(bytes.NewReader(append(floats.feed(slices.Delete(evenStamps(50, 40), 30, 35)...), 7)))
	require.NoError(t, err)
	r := devicetest.Read(t, src)
	assert.Equal(t, 34.0, r.Samples[0][r.Len()-1])
	assert.ErrorContains(t, r.Err, "unknown tag 7")
}

func TestRefusals(t *testing.T) {
	for want, data := range map[string]string{
		`answers "LSL/110 404 Not found"`: "LSL/110 404 Not found\r\n",
		`answers "HTTP/1.1 200 OK"`:       "HTTP/1.1 200 OK\r\n\r\n",
		"does not offer protocol 1.10":    "LSL/110 200 OK\r\nData-Protocol-Version: 100\r\n\r\n",
		"not an LSL header":               strings.Repeat("x", 1<<14),
		"before its first sample":         string(floats.feed()),
		"channel 1 of a test sample":      string(encoder{"int32", binary.LittleEndian}.feed(1)),
	} {
		_, err := opener("float32")(strings.NewReader(data))
		assert.ErrorContains(t, err, want)
	}
}
