//go:build !noasm

#include "textflag.h"

// func copyFetchingAVX2(dst, src, next *float64, n int)
TEXT ·copyFetchingAVX2(SB), NOSPLIT, $0-32
	MOVQ dst+0(FP), DI
	MOVQ src+8(FP), SI
	MOVQ next+16(FP), DX
	MOVQ n+24(FP), CX
	XORQ AX, AX

	// One cache line a turn; n is a positive multiple of eight.
line:
	PREFETCHT1 (DX)(AX*8)
	VMOVUPD    (SI)(AX*8), Y0
	VMOVUPD    32(SI)(AX*8), Y1
	VMOVUPD    Y0, (DI)(AX*8)
	VMOVUPD    Y1, 32(DI)(AX*8)
	ADDQ       $8, AX
	CMPQ       AX, CX
	JLT        line
	VZEROUPPER
	RET
