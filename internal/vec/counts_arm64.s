//go:build !noasm

#include "textflag.h"
#include "neon_arm64.h"

#define WIDEN(d, half) sxtl16(5, 4, half); sxtl32(d, 5, 0); sxtl32(d+1, 5, 1); scvtf(d, d); scvtf(d+1, d+1)

// func scaleCountsNEON(dst *float64, src *byte, n int, gain, offset float64)
TEXT ·scaleCountsNEON(SB), NOSPLIT, $0-40
	MOVD dst+0(FP), R0
	MOVD src+8(FP), R1
	MOVD n+16(FP), R2
	BROADCAST(gain+24(FP), F8, 8)
	BROADCAST(offset+32(FP), F9, 9)

by8:
	ldr(4, x1, 0)
	WIDEN(0, 0)
	WIDEN(2, 1)
	WITH4(fmul, 0, 0, 8)
	WITH4(fadd, 0, 0, 9)
	STORE4(0, x0, 0)
	ADD  $64, R0
	ADD  $16, R1
	SUBS $8, R2
	BNE  by8
	RET
