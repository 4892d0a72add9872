package features

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/floats"
)

func TestSpectrogramAgainstSciPy(t *testing.T) {
	ref := readReference(t)
	require.NotEmpty(t, ref.Spectrograms)
	for _, c := range ref.Spectrograms {
		g := must(NewSpectrogram(100, c.Settings))
		require.InDeltaSlice(t, c.Frames, g.Transform(nil, ref.X), agreement, "%+v", c.Settings)
		require.Len(t, c.Frames, g.Frames(len(ref.X))*g.Bins())
		for i, want := range c.Times {
			require.InDelta(t, want, g.Time(i), agreement)
		}
	}
}

func TestSpectrogramIgnoresChunking(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for range 200 {
		s := SpectrogramSettings{Segment: 5 + rng.IntN(70), Hop: rng.IntN(100), TimeBandwidth: float64(rng.IntN(3))}
		g, x := must(NewSpectrogram(100, s)), noise(rng.Uint64(), rng.IntN(400))
		g.Append(nil, noise(1, rng.IntN(200)))
		g.Reset()
		var got []float64
		for rest := x; len(rest) > 0; {
			n := rng.IntN(min(len(rest), 90) + 1)
			got, rest = g.Append(got, rest[:n]), rest[n:]
			require.True(t, slices.Equal(g.Transform(nil, x[:len(x)-len(rest)]), got), "%+v", s)
		}
	}
}

func TestLostSampleSpoilsOnlyItsFrames(t *testing.T) {
	for _, n := range []int{64, 60, 61} {
		g, x := must(NewSpectrogram(100, SpectrogramSettings{Segment: n, Hop: 40})), noise(1, 300)
		x[90] = math.NaN()
		for i, v := range g.Append(nil, x) {
			frame := i / g.Bins()
			require.Equal(t, frame == 1 || frame == 2, math.IsNaN(v), "segment %d, frame %d", n, frame)
		}
	}
}

func TestSpectrogramDefaultsAndAllocation(t *testing.T) {
	for rate, segment := range map[float64]int{0.01: 2, 100: 256, 128: 256, 250: 512} {
		require.Equal(t, segment, must(NewSpectrogram(rate, SpectrogramSettings{})).Spectrum().Len())
	}
	g, x := must(NewSpectrogram(128, SpectrogramSettings{TimeBandwidth: 3})), noise(1, 1024)
	require.Equal(t, []int{0, 1, 1, 2}, []int{g.Frames(255), g.Frames(256), g.Frames(383), g.Frames(384)})
	dst := make([]float64, 8*g.Bins())
	require.Zero(t, testing.AllocsPerRun(5, func() {
		g.Transform(dst[:7*g.Bins()], x)
		g.Append(dst[:0], x)
	}))
	require.Panics(t, func() { g.Transform(dst, x) })
}

func TestSpectrogramRefusals(t *testing.T) {
	for want, s := range map[string]SpectrogramSettings{
		"in a segment, not -1":          {Segment: -1},
		"hop of -1":                     {Hop: -1},
		"TimeBandwidth is 0;":           {Tapers: 3},
		"TimeBandwidth is NaN":          {TimeBandwidth: math.NaN()},
		"TimeBandwidth is 128":          {TimeBandwidth: 128},
		"both Window and TimeBandwidth": {TimeBandwidth: 2, Window: Hamming},
		"from 1 to 256 tapers, not -1":  {TimeBandwidth: 2, Tapers: -1},
		"from 1 to 2 tapers, not 7":     {TimeBandwidth: 4, Segment: maxSegment},
	} {
		_, err := NewSpectrogram(100, s)
		require.ErrorContains(t, err, want)
	}
	_, err := NewSpectrogram(math.NaN(), SpectrogramSettings{})
	require.ErrorContains(t, err, "rate of NaN")
}

func TestSlepianSequencesAreOrthonormal(t *testing.T) {
	for _, c := range []struct {
		n, k int
		nw   float64
	}{{2, 2, 0.5}, {3, 3, 1}, {4, 4, 1}, {9, 9, 2.25}, {65, 40, 20}, {256, 7, 4}, {6001, 29, 15}} {
		tapers := dpss(c.n, c.nw, c.k)
		for i, a := range tapers {
			require.InDelta(t, 1, floats.Dot(a, a), 1e-9, "%+v", c)
			for _, b := range tapers[:i] {
				require.InDelta(t, 0, floats.Dot(a, b), 1e-9, "%+v", c)
			}
		}
	}
}

func BenchmarkSpectrogram(b *testing.B) {
	x := noise(1, 65536)
	for _, s := range []SpectrogramSettings{{Segment: 256}, {Segment: 200}, {Segment: 500}, {Segment: 1000}, {Segment: 256, TimeBandwidth: 4}} {
		b.Run(fmt.Sprintf("%d/NW=%g", s.Segment, s.TimeBandwidth), func(b *testing.B) {
			g := must(NewSpectrogram(256, s))
			dst := g.Transform(nil, x)
			b.ReportAllocs()
			for b.Loop() {
				g.Transform(dst, x)
			}
		})
	}
}
