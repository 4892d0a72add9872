package vec

// TileWidth is the number of columns that [MatMulAdd] works on at once.
const TileWidth = 8

// Strided is a matrix whose element (i, j) is Data[i*Row+j*Col]. Swapping the
// strides transposes it, and a stride of zero repeats a row or a column.
type Strided struct {
	Data     []float64
	Row, Col int
}

// MatMulAdd adds the product of the m×k matrix a and the k×n matrix b to the m×n
// matrix c:
//
//	c[i*n+j] += a.Data[i*a.Row+l*a.Col] * b[l*n+j] // for all i < m, l < k, j < n
//
// It does no blocking or packing, so it suits matrices that fit in cache. It
// panics if n is not a multiple of [TileWidth], a size or stride is negative, or
// a slice is too short. c must not overlap a or b.
func MatMulAdd(c []float64, a Strided, b []float64, m, k, n int) {
	if m|k|n|a.Row|a.Col < 0 || n%TileWidth != 0 {
		panic(badLength)
	}
	if m == 0 || k == 0 || n == 0 {
		return
	}
	// Dividing, where multiplying could overflow.
	last := len(a.Data) - 1
	if len(c)/n < m || len(b)/n < k || last < 0 || m > 1 && a.Row > last/(m-1) ||
		k > 1 && a.Col > (last-(m-1)*a.Row)/(k-1) {
		panic(badLength)
	}
	matMulAdd(c, a, b, m, k, n)
}

func matMulAddGo(c []float64, a Strided, b []float64, m, k, n int) {
	for i := range m {
		for j := 0; j < n; j += TileWidth {
			s := (*[TileWidth]float64)(c[i*n+j:])
			s0, s1, s2, s3, s4, s5, s6, s7 := s[0], s[1], s[2], s[3], s[4], s[5], s[6], s[7]
			for ia, ib := i*a.Row, j; ib < k*n; ia, ib = ia+a.Col, ib+n {
				x, y := a.Data[ia], b[ib:ib+TileWidth:ib+TileWidth]
				s0 += x * y[0]
				s1 += x * y[1]
				s2 += x * y[2]
				s3 += x * y[3]
				s4 += x * y[4]
				s5 += x * y[5]
				s6 += x * y[6]
				s7 += x * y[7]
			}
			s[0], s[1], s[2], s[3], s[4], s[5], s[6], s[7] = s0, s1, s2, s3, s4, s5, s6, s7
		}
	}
}
