//go:build !noasm

package vec

// fftWide reports whether a transform of n complex values is done in assembly,
// which needs whole vectors in each quarter.
func fftWide(n int) bool { return active == neon && n >= 16 }

func fftPass4(yr, yi, xr, xi, w []float64, stride int) {
	if fftWide(len(xr)) {
		fftPass4NEON(&yr[0], &yi[0], &xr[0], &xi[0], &w[0], len(w)/6, stride)
		return
	}
	fftPass4Go(yr, yi, xr, xi, w, stride)
}

func fftPass2(y, x []float64) {
	if fftWide(len(x)) {
		fftPass2NEON(y, x)
		return
	}
	fftPass2Go(y, x)
}

func fftPack(re, im, x, taper []float64, origin float64) {
	if fftWide(len(re)) {
		fftPackNEON(&re[0], &im[0], &x[0], &taper[0], len(re), origin)
		return
	}
	fftPackGo(re, im, x, taper, origin)
}

func fftPower(dst, re, im, cos, sin []float64) {
	if fftWide(len(dst)) {
		fftPowerNEON(&dst[0], &re[0], &im[0], &cos[0], &sin[0], len(dst))
		return
	}
	fftPowerGo(dst, re, im, cos, sin)
}

func sumAbout(x []float64, origin float64) float64 {
	if n := len(x) &^ 7; active == neon && n > 0 {
		return sumAboutNEON(x[:n], origin) + sumAboutGo(x[n:], origin)
	}
	return sumAboutGo(x, origin)
}

//go:noescape
func fftPass4NEON(yr, yi, xr, xi, w *float64, m, stride int)

//go:noescape
func fftPass2NEON(y, x []float64)

//go:noescape
func fftPackNEON(re, im, x, taper *float64, n int, origin float64)

//go:noescape
func fftPowerNEON(dst, re, im, cos, sin *float64, n int)

//go:noescape
func sumAboutNEON(x []float64, origin float64) float64
