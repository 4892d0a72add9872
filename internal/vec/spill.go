package vec

// Spill is copy, for a dst that is part of something too large for the caches. It
// may write straight to main memory, which saves reading each line of dst first.
// It panics if the lengths differ. The slices must not overlap.
//
// Other goroutines may not see what it wrote until EndSpills has been called.
func Spill(dst, x []float64) {
	if len(dst) != len(x) {
		panic(badLength)
	}
	spill(dst, x)
}

// EndSpills waits for every Spill so far. It is slow, and belongs after the last.
func EndSpills() { fence() }

// SpillPays reports whether results that are bound for main memory get there sooner
// by way of a small buffer and Spill than when written in place. The portable Spill
// is a plain copy, which gains nothing.
func SpillPays() bool { return spillPays() }
