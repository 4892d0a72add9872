//go:build !noasm

package vec

// The assembly only finds the blocks of SMOWidth variables that matter, and the twins
// look within them. That spares it the bookkeeping of indices, and all division.

func smoUpdate(g, up, ki, kj []float64, step float64) int {
	if active != neon || len(g) == 0 {
		return smoUpdateGo(g, up, ki, kj, step)
	}
	at := smoUpdateNEON(g, up, ki, kj, step)
	if at < 0 {
		return -1
	}
	var none [SMOWidth]float64
	return at + smoUpdateGo(g[at:at+SMOWidth], up[at:], none[:], none[:], 0)
}

func smoPartner(g, down, diag, ki []float64, top, kii float64) (j int, gap float64) {
	if active != neon {
		return smoPartnerGo(g, down, diag, ki, top, kii)
	}
	j = -1
	var best float64
	for at := 0; at < len(g); at += SMOWidth {
		skipped, widest := smoScanNEON(&g[at], &down[at], &diag[at], &ki[at], len(g)-at, &[4]float64{top, kii, best, MinCurvature})
		if at, gap = at+skipped, max(gap, widest); at == len(g) {
			break
		}
		if t, _ := smoPartnerGo(g[at:at+SMOWidth], down[at:], diag[at:], ki[at:], top, kii); t >= 0 {
			t += at
			b := top - (g[t] + down[t])
			if gain := b * b / max(kii+diag[t]-2*ki[t], MinCurvature); gain > best {
				j, best = t, gain
			}
		}
	}
	return j, gap
}

//go:noescape
func smoUpdateNEON(grad, up, ki, kj []float64, step float64) int

//go:noescape
func smoScanNEON(grad, down, diag, ki *float64, n int, k *[4]float64) (skipped int, gap float64)
