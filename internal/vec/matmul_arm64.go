//go:build !noasm

package vec

// The rows that fill no tile are left to the twin, which sums in the same order.
func matMulAdd(c []float64, a Strided, b []float64, m, k, n int) {
	if tiles := m / 4; active == neon && tiles > 0 {
		for j := 0; j < n; j += TileWidth {
			matMul4x8NEON(&c[j], &a.Data[0], &b[j], a.Row, a.Col, k, n, tiles)
		}
		if m %= 4; m == 0 {
			return
		}
		c, a.Data = c[4*tiles*n:], a.Data[4*tiles*a.Row:]
	}
	matMulAddGo(c, a, b, m, k, n)
}

//go:noescape
func matMul4x8NEON(c, a, b *float64, row, col, k, n, tiles int)
