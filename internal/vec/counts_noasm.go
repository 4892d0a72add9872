//go:build !(amd64 || arm64) || noasm

package vec

func scaleCounts(dst []float64, src []byte, gain, offset float64) {
	scaleCountsGo(dst, src, gain, offset)
}
