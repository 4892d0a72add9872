//go:build !noasm

package vec

import "unsafe"

func spillPays() bool { return active >= avx2 }

func spill(dst, x []float64) {
	const line = 8 // values
	if active < avx2 || len(x) < 2*line {
		copy(dst, x)
		return
	}
	from := int(-uintptr(unsafe.Pointer(&dst[0])) / 8 % line)
	to := from + (len(x)-from)&^(line-1)
	copy(dst[:from], x)
	spillAVX2(dst[from:to], x[from:to])
	copy(dst[to:], x[to:])
}

// dst is one or more whole cache lines.
//
//go:noescape
func spillAVX2(dst, x []float64)

func fence()
