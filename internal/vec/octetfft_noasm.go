//go:build !(amd64 || arm64) || noasm

package vec

func taper(dst, x, w []float64, origin float64) { taperGo(dst, x, w, origin) }

func octetButterflies(y, x []Octet, w []complex128, radix, stride int) {
	octetButterfliesGo(y, x, w, radix, stride)
}

func octetPower(dst, x []Octet, w []complex128) { octetPowerGo(dst, x, w) }
