package vec

// ScaleCounts turns the little-endian 16-bit counts of a converter into values:
//
//	for i := range dst {
//		dst[i] = float64(int16(binary.LittleEndian.Uint16(src[2*i:])))*gain + offset
//	}
//
// The product is rounded before the sum, so every path gives the same bits. It
// panics if src is too short.
func ScaleCounts(dst []float64, src []byte, gain, offset float64) {
	if len(src) < 2*len(dst) {
		panic(badLength)
	}
	scaleCounts(dst, src, gain, offset)
}

func scaleCountsGo(dst []float64, src []byte, gain, offset float64) {
	for i := range dst {
		p := src[2*i : 2*i+2]
		dst[i] = float64(float64(int16(p[0])|int16(p[1])<<8)*gain) + offset
	}
}
