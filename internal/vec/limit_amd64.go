//go:build !noasm

package vec

// These loops compute nothing of use. Each runs one kind of instruction as fast
// as the processor can, so that BenchmarkLimit gives the kernels a yardstick. A
// turn is twelve instructions, and n must be positive.

func multiplyAddsAVX2(n int)
func multiplyAddsAVX512(n int)
func divisionsAVX2(n int)
func divisionsAVX512(n int)
func rootsAVX2(n int)
func rootsAVX512(n int)

// chainAVX2 makes each multiply-add wait for the one before.
func chainAVX2(n int)

// The loads read twelve vectors a turn, from x onwards.

//go:noescape
func loadsAVX2(n int, x *float64)

//go:noescape
func loadsAVX512(n int, x *float64)
