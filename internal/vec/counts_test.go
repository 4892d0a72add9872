package vec

import (
	"encoding/binary"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestScaleCounts(t *testing.T) {
	require.Panics(t, func() { ScaleCounts(make([]float64, 8), make([]byte, 15), 1, 0) })
	eachShape(t, func(t *testing.T, rng *rand.Rand, n, offset int) {
		gain, shift := rng.NormFloat64(), rng.NormFloat64()
		src, want := make([]byte, offset), make([]float64, n)
		for i := range want {
			count := int16(rng.Uint32())
			src, want[i] = binary.LittleEndian.AppendUint16(src, uint16(count)), float64(float64(count)*gain)+shift
		}
		got := guarded(t, rng, n, offset)
		ScaleCounts(got, src[offset:], gain, shift)
		require.Equal(t, want, got)
	})
}

func BenchmarkScaleCounts(b *testing.B) {
	dst, src := make([]float64, 3000), make([]byte, 6000)
	eachLevel(b, func(b *testing.B) {
		b.SetBytes(int64(len(src) + 8*len(dst)))
		for b.Loop() {
			ScaleCounts(dst, src, 0.1, 5)
		}
	})
}

// Part of a huge slice is written another way.
func TestScaleCountsIntoARecording(t *testing.T) {
	src, want := make([]byte, 4000), make([]float64, 2000)
	for i := range src {
		src[i] = byte(7 * i)
	}
	scaleCountsGo(want, src, 0.3, 1)
	eachLevel(t, func(t *testing.T) {
		for offset := range maxOffset {
			recording, n := make([]float64, 1<<19), len(want)-3*offset
			ScaleCounts(recording[offset:offset+n], src, 0.3, 1)
			require.Equal(t, want[:n], recording[offset:offset+n])
			require.Zero(t, recording[offset+n])
		}
	})
}
