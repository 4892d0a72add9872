//go:build !noasm

package vec

// fftWide reports whether a transform of n complex values is done in assembly,
// which needs whole vectors in each quarter.
func fftWide(n int) bool { return active >= avx2 && n >= 16 }

func fftPass4(yr, yi, xr, xi, w []float64, stride int) {
	switch {
	case !fftWide(len(xr)):
		fftPass4Go(yr, yi, xr, xi, w, stride)
	case stride == 1:
		fftFirstAVX2(&yr[0], &yi[0], &xr[0], &xi[0], &w[0], len(w)/6)
	default:
		fftPass4AVX2(&yr[0], &yi[0], &xr[0], &xi[0], &w[0], len(w)/6, stride)
	}
}

func fftPass2(y, x []float64) {
	if fftWide(len(x)) {
		fftPass2AVX2(y, x)
		return
	}
	fftPass2Go(y, x)
}

func fftPack(re, im, x, taper []float64, origin float64) {
	if fftWide(len(re)) {
		fftPackAVX2(re, im, x, taper, origin)
		return
	}
	fftPackGo(re, im, x, taper, origin)
}

func fftPower(dst, re, im, cos, sin []float64) {
	if fftWide(len(dst)) {
		fftPowerAVX2(dst, re, im, cos, sin)
		return
	}
	fftPowerGo(dst, re, im, cos, sin)
}

func sumAbout(x []float64, origin float64) float64 {
	if n := len(x) &^ 15; active >= avx2 && n > 0 {
		return sumAboutAVX2(x[:n], origin) + sumAboutGo(x[n:], origin)
	}
	return sumAboutGo(x, origin)
}

//go:noescape
func fftFirstAVX2(yr, yi, xr, xi, w *float64, m int)

//go:noescape
func fftPass4AVX2(yr, yi, xr, xi, w *float64, m, stride int)

//go:noescape
func fftPass2AVX2(y, x []float64)

//go:noescape
func fftPackAVX2(re, im, x, taper []float64, origin float64)

//go:noescape
func fftPowerAVX2(dst, re, im, cos, sin []float64)

//go:noescape
func sumAboutAVX2(x []float64, origin float64) float64
