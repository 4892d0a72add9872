package vec

import "math"

// SMOWidth divides the length of every slice given to SMOUpdate and SMOPartner.
// Callers pad with entries that cannot be chosen.
const SMOWidth = 8

// MinCurvature stands in for a curvature that is not positive.
const MinCurvature = 1e-12

// SMOUpdate moves the gradient g by one step of sequential minimal optimisation
// and, in the same pass, finds the first variable of the next pair:
//
//	i = -1
//	for t := range g {
//		g[t] -= step * (ki[t] - kj[t])
//		if g[t]+up[t] is above -Inf and all before it {
//			i = t
//		}
//	}
//
// It panics unless the lengths are one multiple of SMOWidth.
func SMOUpdate(g, up, ki, kj []float64, step float64) (i int) {
	checkSMO(g, up, ki, kj)
	return smoUpdate(g, up, ki, kj, step)
}

// SMOPartner finds the variable that gains most when paired with one whose slope
// is top, whose kernel row is ki and whose diagonal entry is kii:
//
//	j, gap = -1, 0
//	for t := range g {
//		b := max(top-(g[t]+down[t]), 0)
//		a := max(kii+diag[t]-2*ki[t], MinCurvature)
//		gap = max(gap, b)
//		if b*b/a is above 0 and all before it {
//			j = t
//		}
//	}
//
// It panics unless the lengths are one multiple of SMOWidth.
func SMOPartner(g, down, diag, ki []float64, top, kii float64) (j int, gap float64) {
	checkSMO(g, down, diag, ki)
	return smoPartner(g, down, diag, ki, top, kii)
}

func checkSMO(a, b, c, d []float64) {
	if n := len(a); n%SMOWidth != 0 || len(b) != n || len(c) != n || len(d) != n {
		panic(badLength)
	}
}

func smoUpdateGo(g, up, ki, kj []float64, step float64) int {
	up, ki, kj = up[:len(g)], ki[:len(g)], kj[:len(g)]
	i, best := -1, math.Inf(-1)
	for t, v := range g {
		v -= step * (ki[t] - kj[t])
		g[t] = v
		if v += up[t]; v > best {
			i, best = t, v
		}
	}
	return i
}

func smoPartnerGo(g, down, diag, ki []float64, top, kii float64) (j int, gap float64) {
	down, diag, ki = down[:len(g)], diag[:len(g)], ki[:len(g)]
	j = -1
	var best float64
	for t, v := range g {
		b := top - (v + down[t])
		if !(b > 0) {
			continue
		}
		if b > gap {
			gap = b
		}
		a := kii + diag[t] - 2*ki[t]
		if a < MinCurvature {
			a = MinCurvature
		}
		if gain := b * b / a; gain > best {
			j, best = t, gain
		}
	}
	return j, gap
}
