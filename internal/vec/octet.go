package vec

// An Octet holds one sample from each of eight signals. Short signals are
// filtered fastest side by side: every vector is then full and aligned, and
// what has to be done at their ends is done once for all eight.
type Octet [8]float64

// ToOctets takes eight signals that follow one another in x, and is
//
//	for t := range dst {
//		for r := range 8 {
//			dst[t][r] = x[r*len(dst)+t]
//		}
//	}
//
// It panics unless len(x) is 8*len(dst).
func ToOctets(dst []Octet, x []float64) {
	if len(x) != 8*len(dst) {
		panic(badLength)
	}
	toOctets(dst, x)
}

// FromOctets undoes ToOctets. It panics unless len(dst) is 8*len(x).
func FromOctets(dst []float64, x []Octet) {
	if len(dst) != 8*len(x) {
		panic(badLength)
	}
	fromOctets(dst, x)
}

// AnalyzeOctets is Analyze for each of eight signals.
//
// Meanwhile it may ask for the first 16*len(lo) values of ahead to be brought
// into the cache, so that the caller need not wait for them later. That changes
// no result, and ahead may have any length.
func AnalyzeOctets(lo, hi, x []Octet, g, h, ahead []float64) {
	if len(lo) != len(hi) || !evenPair(g, h) || len(x) < 2*len(lo)+len(g)-2 {
		panic(badLength)
	}
	analyzeOctets(lo, hi, x, g, h, ahead)
}

func toOctetsGo(dst []Octet, x []float64) {
	for r := range 8 {
		for t, v := range x[r*len(dst):][:len(dst)] {
			dst[t][r] = v
		}
	}
}

func fromOctetsGo(dst []float64, x []Octet) {
	for r := range 8 {
		row := dst[r*len(x):][:len(x)]
		for t := range row {
			row[t] = x[t][r]
		}
	}
}

func analyzeOctetsGo(lo, hi, x []Octet, g, h []float64) {
	hi, h = hi[:len(lo)], h[:len(g)]
	for i := range lo {
		w := x[2*i:][:len(g)]
		for r := 0; r <= 4; r += 4 {
			var l0, l1, l2, l3, h0, h1, h2, h3 float64
			for k := range w {
				v, a, b := (*[4]float64)(w[k][r:]), g[k], h[k]
				l0, l1, l2, l3 = l0+a*v[0], l1+a*v[1], l2+a*v[2], l3+a*v[3]
				h0, h1, h2, h3 = h0+b*v[0], h1+b*v[1], h2+b*v[2], h3+b*v[3]
			}
			lo[i][r], lo[i][r+1], lo[i][r+2], lo[i][r+3] = l0, l1, l2, l3
			hi[i][r], hi[i][r+1], hi[i][r+2], hi[i][r+3] = h0, h1, h2, h3
		}
	}
}
