//go:build !(amd64 || arm64) || noasm

package vec

func fftPass4(yr, yi, xr, xi, w []float64, stride int) { fftPass4Go(yr, yi, xr, xi, w, stride) }

func fftPass2(y, x []float64) { fftPass2Go(y, x) }

func fftPack(re, im, x, taper []float64, origin float64) { fftPackGo(re, im, x, taper, origin) }

func fftPower(dst, re, im, cos, sin []float64) { fftPowerGo(dst, re, im, cos, sin) }

func sumAbout(x []float64, origin float64) float64 { return sumAboutGo(x, origin) }
