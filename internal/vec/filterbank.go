package vec

// Analyze is one level of a two-channel filter bank:
//
//	for i := range lo {
//		lo[i], hi[i] = 0, 0
//		for k := range g {
//			lo[i] += g[k] * x[2*i+k]
//			hi[i] += h[k] * x[2*i+k]
//		}
//	}
//
// It panics unless lo and hi have one length, g and h have one positive even
// length, and x is long enough. The outputs must not overlap x.
func Analyze(lo, hi, x, g, h []float64) {
	if len(lo) != len(hi) || !evenPair(g, h) || len(x) < 2*len(lo)+len(g)-2 {
		panic(badLength)
	}
	analyze(lo, hi, x, g, h)
}

// Synthesize is the opposite of Analyze:
//
//	for t := range dst {
//		i, phase := t/2, t%2
//		dst[t] = 0
//		for k := range len(g) / 2 {
//			dst[t] += g[2*k+phase]*lo[i+k] + h[2*k+phase]*hi[i+k]
//		}
//	}
//
// It panics unless lo and hi have one sufficient length, and g and h have one
// positive even length. The output must not overlap lo or hi.
func Synthesize(dst, lo, hi, g, h []float64) {
	if len(lo) != len(hi) || !evenPair(g, h) || len(lo) < (len(dst)+1)/2+len(g)/2-1 {
		panic(badLength)
	}
	pairs := len(dst) / 2
	synthesize(dst[:2*pairs], lo, hi, g, h)
	if len(dst)%2 == 1 {
		var last [2]float64
		synthesize(last[:], lo[pairs:], hi[pairs:], g, h)
		dst[2*pairs] = last[0]
	}
}

func evenPair(g, h []float64) bool { return len(g) == len(h) && len(g) > 0 && len(g)%2 == 0 }

// analyzeGo unrolls the two commonest lengths, those of Haar and db4.
func analyzeGo(lo, hi, x, g, h []float64) {
	switch len(g) {
	case 2:
		analyze2Go(lo, hi, x, (*[2]float64)(g), (*[2]float64)(h))
	case 8:
		analyze8Go(lo, hi, x, (*[8]float64)(g), (*[8]float64)(h))
	default:
		analyzeAnyGo(lo, hi, x, g, h)
	}
}

func analyze2Go(lo, hi, x []float64, g, h *[2]float64) {
	g0, g1, h0, h1 := g[0], g[1], h[0], h[1]
	hi = hi[:len(lo)]
	for i := range lo {
		a, b := x[2*i], x[2*i+1]
		// The conversions forbid fused multiply-adds, which would leave a
		// residue in the detail of a constant signal.
		lo[i], hi[i] = g0*a+g1*b, float64(h0*a)+float64(h1*b)
	}
}

func analyze8Go(lo, hi, x []float64, g, h *[8]float64) {
	hi = hi[:len(lo)]
	for i := range lo {
		w := (*[8]float64)(x[2*i : 2*i+8])
		lo[i], hi[i] = (g[0]*w[0]+g[1]*w[1]+g[2]*w[2]+g[3]*w[3])+(g[4]*w[4]+g[5]*w[5]+g[6]*w[6]+g[7]*w[7]),
			(h[0]*w[0]+h[1]*w[1]+h[2]*w[2]+h[3]*w[3])+(h[4]*w[4]+h[5]*w[5]+h[6]*w[6]+h[7]*w[7])
	}
}

func analyzeAnyGo(lo, hi, x, g, h []float64) {
	hi, h = hi[:len(lo)], h[:len(g)]
	for i := range lo {
		w := x[2*i:][:len(g)]
		var l0, l1, h0, h1 float64
		for k := 1; k < len(g); k += 2 {
			l0 += g[k-1] * w[k-1]
			l1 += g[k] * w[k]
			h0 += h[k-1] * w[k-1]
			h1 += h[k] * w[k]
		}
		lo[i], hi[i] = l0+l1, h0+h1
	}
}

func synthesizeGo(dst, lo, hi, g, h []float64) {
	h = h[:len(g)]
	for i := range len(dst) / 2 {
		a, d := lo[i:][:len(g)/2], hi[i:][:len(g)/2]
		var even, odd float64
		for k := range a {
			even += g[2*k]*a[k] + h[2*k]*d[k]
			odd += g[2*k+1]*a[k] + h[2*k+1]*d[k]
		}
		dst[2*i], dst[2*i+1] = even, odd
	}
}
