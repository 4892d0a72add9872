//go:build !noasm

package vec

import "unsafe"

// A long run with megabytes of capacity after it is part of a whole recording, which
// will leave the caches before it is read. It is written past them, as by Spill.
const spilledRun, spilledCapacity = 1 << 10, 1 << 18

func scaleCounts(dst []float64, src []byte, gain, offset float64) {
	if len(dst) >= spilledRun && cap(dst) >= spilledCapacity && active >= avx2 {
		from := int(-uintptr(unsafe.Pointer(&dst[0])) / 8 % 8)
		n := (len(dst) - from) &^ 7
		scaleCountsGo(dst[:from], src, gain, offset)
		spillCountsAVX2(&dst[from], &src[2*from], n, gain, offset)
		dst, src = dst[from+n:], src[2*(from+n):]
	}
	if n := len(dst) &^ 7; n > 0 && active >= avx2 {
		scaleCountsAVX2(&dst[0], &src[0], n, gain, offset)
		dst, src = dst[n:], src[2*n:]
	}
	scaleCountsGo(dst, src, gain, offset)
}

//go:noescape
func scaleCountsAVX2(dst *float64, src *byte, n int, gain, offset float64)

// dst begins a cache line.
//
//go:noescape
func spillCountsAVX2(dst *float64, src *byte, n int, gain, offset float64)
