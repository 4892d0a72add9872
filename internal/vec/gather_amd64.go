//go:build !noasm

package vec

// copyFetching copies src to dst and starts to fetch next. All have one length.
func copyFetching(dst, src, next []float64) {
	if n := len(dst) &^ 7; n > 0 && active >= avx2 {
		copyFetchingAVX2(&dst[0], &src[0], &next[0], n)
		dst, src = dst[n:], src[n:]
	}
	copy(dst, src)
}

//go:noescape
func copyFetchingAVX2(dst, src, next *float64, n int)
