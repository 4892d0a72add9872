//go:build !noasm

package vec

// matMulAdd covers each panel of c with the tallest tiles that fit. Every tile
// sums in the same order, so the choice does not change the result.
func matMulAdd(c []float64, a Strided, b []float64, m, k, n int) {
	if active < avx2 {
		matMulAddGo(c, a, b, m, k, n)
		return
	}
	for j := 0; j < n; j += TileWidth {
		i := 0
		if tiles := m / 8; tiles > 0 && active >= avx512 {
			matMul8x8AVX512(&c[j], &a.Data[0], &b[j], a.Row, a.Col, k, n, tiles)
			i = 8 * tiles
		}
		if tiles := (m - i) / 4; tiles > 0 {
			matMul4x8AVX2(&c[i*n+j], &a.Data[i*a.Row], &b[j], a.Row, a.Col, k, n, tiles)
			i += 4 * tiles
		}
		if i < m {
			matMul1x8AVX2(&c[i*n+j], &a.Data[i*a.Row], &b[j], a.Row, a.Col, k, n, m-i)
		}
	}
}

//go:noescape
func matMul8x8AVX512(c, a, b *float64, row, col, k, n, tiles int)

//go:noescape
func matMul4x8AVX2(c, a, b *float64, row, col, k, n, tiles int)

//go:noescape
func matMul1x8AVX2(c, a, b *float64, row, col, k, n, tiles int)
