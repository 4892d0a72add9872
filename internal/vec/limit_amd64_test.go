//go:build !noasm

package vec

import (
	"fmt"
	"testing"
)

// BenchmarkLimit measures the processor, not a kernel: the rates that no code
// can exceed.
func BenchmarkLimit(b *testing.B) {
	for _, set := range []struct {
		level                          level
		lanes                          int
		multiplyAdds, divisions, roots func(n int)
		loads                          func(n int, x *float64)
	}{
		{avx2, 4, multiplyAddsAVX2, divisionsAVX2, rootsAVX2, loadsAVX2},
		{avx512, 8, multiplyAddsAVX512, divisionsAVX512, rootsAVX512, loadsAVX512},
	} {
		if set.level > supported() {
			continue
		}
		instructions(b, fmt.Sprint("multiply-add/", set.level), set.multiplyAdds, 2*set.lanes)
		instructions(b, fmt.Sprint("divide/", set.level), set.divisions, set.lanes)
		instructions(b, fmt.Sprint("root/", set.level), set.roots, set.lanes)
		for _, kib := range []int{24, 384, 6144} {
			b.Run(fmt.Sprintf("read-%dKiB/%v", kib, set.level), func(b *testing.B) {
				x := random(kib << 7)
				b.SetBytes(int64(8 * len(x)))
				for b.Loop() {
					set.loads(len(x)/(12*set.lanes), &x[0])
				}
			})
		}
	}
	if supported() >= avx2 {
		instructions(b, "chain", chainAVX2, 1)
	}
	// Each size is that of both slices, and the rate counts what is read and written.
	for _, kib := range []int{24, 1024, 8192, 45000} {
		b.Run(fmt.Sprintf("copy-%dKiB", kib), func(b *testing.B) {
			dst, src := random(kib<<6), random(kib<<6)
			b.SetBytes(int64(2 * 8 * len(src)))
			for b.Loop() {
				copy(dst, src)
			}
		})
	}
}

// instructions times a loop whose instructions each do so many operations.
func instructions(b *testing.B, name string, loop func(n int), operations int) {
	const turns = 1000
	b.Run(name, func(b *testing.B) {
		for b.Loop() {
			loop(turns)
		}
		b.ReportMetric(12*turns*float64(operations)*float64(b.N)/float64(b.Elapsed()), "GFLOP/s")
	})
}
