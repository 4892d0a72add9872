//go:build !noasm

package vec

import "golang.org/x/sys/cpu"

const (
	avx2   = portable + 1 + iota // with FMA
	avx512                       // F, DQ, BW and VL
)

var levelNames = [...]string{"portable", "AVX2", "AVX-512"}

func supported() level {
	switch x := &cpu.X86; {
	case !x.HasAVX2 || !x.HasFMA:
		return portable
	case x.HasAVX512F && x.HasAVX512DQ && x.HasAVX512BW && x.HasAVX512VL:
		return avx512
	}
	return avx2
}
