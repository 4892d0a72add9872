//go:build !noasm

#include "textflag.h"
#include "neon_arm64.h"

#define ADVANCE ADD $64, R0; ADD $64, R1; ADD $64, R2; ADD $64, R3; ADD $8, R5; CMP R4, R5
#define FROM(d, n, m) fsub(d, m, n)

// The result is the start of the first block that has the greatest g+up, or -1.
//
// func smoUpdateNEON(grad, up, ki, kj []float64, step float64) int
TEXT ·smoUpdateNEON(SB), NOSPLIT, $0-112
	MOVD  grad_base+0(FP), R0
	MOVD  grad_len+8(FP), R4
	MOVD  up_base+24(FP), R1
	MOVD  ki_base+48(FP), R2
	MOVD  kj_base+72(FP), R3
	FMOVD step+96(FP), F24
	MOVD  $0xFFF0000000000000, R5 // -Inf
	FMOVD R5, F25
	MOVD  ZR, R5
	MOVD  $-1, R6

block:
	LOAD4(8, x2, 0)
	LOAD4(12, x3, 0)
	LOAD4(0, x0, 0)
	LOAD4(4, x1, 0)
	EACH4(fsub, 8, 8, 12)
	LANE4(fmls_lane, 0, 8, 24, 0)
	STORE4(0, x0, 0)
	EACH4(fadd, 4, 4, 0)
	FOLD4(fmaxnm, 4)
	fmaxnmp(4, 4, 4)
	FCMPD F25, F4
	CSEL  GT, R5, R6, R6
	fmaxnm(25, 25, 4)
	ADVANCE
	BNE   block

	MOVD R6, ret+104(FP)
	RET

// With b and a as in SMOPartner, and k holding top, kii, best and MinCurvature, this
// passes over the blocks in which no b² exceeds best·a. gap includes the block at
// which it stops.
//
// func smoScanNEON(grad, down, diag, ki *float64, n int, k *[4]float64) (skipped int, gap float64)
TEXT ·smoScanNEON(SB), NOSPLIT, $0-64
	MOVD  grad+0(FP), R0
	MOVD  down+8(FP), R1
	MOVD  diag+16(FP), R2
	MOVD  ki+24(FP), R3
	MOVD  n+32(FP), R4
	MOVD  k+40(FP), R5
	VLD4R (R5), [V24.D2, V25.D2, V26.D2, V27.D2]
	FMOVD $2.0, F28
	zero(29)
	ZERO4(16)
	MOVD  ZR, R5

block:
	LOAD4(0, x0, 0)
	LOAD4(4, x1, 0)
	LOAD4(8, x2, 0)
	LOAD4(12, x3, 0)
	EACH4(fadd, 0, 0, 4)
	WITH4(FROM, 0, 0, 24)
	WITH4(fmaxnm, 0, 0, 29)
	EACH4(fmax, 16, 16, 0)
	WITH4(fadd, 8, 8, 25)
	LANE4(fmls_lane, 8, 12, 28, 0)
	WITH4(fmax, 8, 8, 27)
	EACH4(fmul, 0, 0, 0)
	WITH4(fmls, 0, 8, 26)
	FOLD4(fmaxnm, 0)
	fmaxnmp(0, 0, 0)
	FCMPD $(0.0), F0
	BGT   done
	ADVANCE
	BNE   block

done:
	FOLD4(fmax, 16)
	fmaxnmp(16, 16, 16)
	MOVD  R5, skipped+48(FP)
	FMOVD F16, gap+56(FP)
	RET
