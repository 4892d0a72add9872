package vec

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestMatMulAdd(t *testing.T) {
	eachShape(t, func(t *testing.T, rng *rand.Rand, size, offset int) {
		m, k, n := size%24, rng.IntN(10), TileWidth*(1+rng.IntN(2))
		a := Strided{guarded(t, rng, m*k, offset), k, 1}
		switch rng.IntN(3) {
		case 0:
			a.Row, a.Col = 1, m
		case 1:
			a.Row = 0
		}
		b, got := guarded(t, rng, k*n, rng.IntN(maxOffset)), guarded(t, rng, m*n, offset)
		want := slices.Clone(got)
		for at := range want {
			for l := range k {
				want[at] += a.Data[at/n*a.Row+l*a.Col] * b[l*n+at%n]
			}
		}
		MatMulAdd(got, a, b, m, k, n)
		require.InDeltaSlice(t, want, got, rounding)
	})
}

func TestMatMulAddChecksBounds(t *testing.T) {
	c, a, b := make([]float64, 3*8), make([]float64, 3*2), make([]float64, 2*8)
	MatMulAdd(c, Strided{a, 2, 1}, b, 3, 2, 8)
	for name, f := range map[string]func(){
		"short c":  func() { MatMulAdd(c[1:], Strided{a, 2, 1}, b, 3, 2, 8) },
		"short a":  func() { MatMulAdd(c, Strided{a[1:], 2, 1}, b, 3, 2, 8) },
		"empty a":  func() { MatMulAdd(c, Strided{}, b, 1, 1, 8) },
		"short b":  func() { MatMulAdd(c, Strided{a, 2, 1}, b[1:], 3, 2, 8) },
		"width":    func() { MatMulAdd(c, Strided{a, 2, 1}, b, 3, 2, 4) },
		"negative": func() { MatMulAdd(c, Strided{a, 2, -1}, b, 3, 2, 8) },
		"overflow": func() { MatMulAdd(c, Strided{a, math.MaxInt, 1}, b, 3, 2, 8) },
	} {
		require.PanicsWithValue(t, badLength, f, name)
	}
}

// The sizes are those of a batch of 32 rows through a layer of 256 by 8.
func BenchmarkMatMulAdd(b *testing.B) {
	const m, k, n = 32, 256, 8
	c, a, w := random(m*n), Strided{random(m * (k + 8)), k + 8, 1}, random(k*n)
	eachLevel(b, func(b *testing.B) {
		for b.Loop() {
			MatMulAdd(c, a, w, m, k, n)
		}
		b.ReportMetric(2*m*k*n*float64(b.N)/float64(b.Elapsed()), "GFLOP/s")
	})
}
