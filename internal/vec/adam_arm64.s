//go:build !noasm

#include "textflag.h"
#include "neon_arm64.h"

#define ROOT(d, n, epsilon) fsqrt(d, n); fadd(d, d, epsilon)

// func adamNEON(w, mean, square, grad *float64, n int, k *[6]float64)
TEXT ·adamNEON(SB), NOSPLIT, $0-48
	MOVD w+0(FP), R0
	MOVD mean+8(FP), R1
	MOVD square+16(FP), R2
	MOVD grad+24(FP), R3
	MOVD n+32(FP), R4
	MOVD k+40(FP), R5
	ldp(24, x5, 0)
	ldr(26, x5, 32)
	dup(27, 26, 1)

by8:
	LOAD4(12, x3, 0)
	LOAD4(4, x1, 0)
	LANE4(fmul_lane, 4, 4, 24, 0)
	LANE4(fmla_lane, 4, 12, 24, 1)
	STORE4(4, x1, 0)
	LOAD4(8, x2, 0)
	EACH4(fmul, 12, 12, 12)
	LANE4(fmul_lane, 8, 8, 25, 0)
	LANE4(fmla_lane, 8, 12, 25, 1)
	STORE4(8, x2, 0)
	WITH4(ROOT, 8, 8, 27)
	EACH4(fdiv, 4, 4, 8)
	LOAD4(0, x0, 0)
	LANE4(fmls_lane, 0, 4, 26, 0)
	STORE4(0, x0, 0)
	ADD  $64, R0
	ADD  $64, R1
	ADD  $64, R2
	ADD  $64, R3
	SUBS $8, R4
	BNE  by8
	RET
