package vec

// GatherRows is
//
//	for i, row := range rows {
//		copy(dst[i*stride:], src[row*n:][:n])
//	}
//
// but fetches each row while it copies an earlier one, which pays when the rows
// are scattered over more memory than the caches hold. It panics if a slice is
// too short. dst must not overlap src.
func GatherRows(dst []float64, stride int, src []float64, n int, rows []int) {
	const ahead = 2
	for i, row := range rows {
		next := rows[min(i+ahead, len(rows)-1)]
		copyFetching(dst[i*stride:][:n], src[row*n:][:n], src[next*n:][:n])
	}
}
