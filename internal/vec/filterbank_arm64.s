//go:build !noasm

#include "textflag.h"
#include "neon_arm64.h"

// In both kernels R7 is the first of a block of eight outputs and R5 that of the
// last block. R9 is the offset of a pair of taps, and R6 the size of a filter.

// Each output has a register, whose lanes sum its even and its odd taps.
#define ANALYZE(op) \
	ldr_x(24, x3, x9); ldr_x(25, x4, x9);                           \
	LOAD4(16, x8, 0); WITH4(op, 0, 16, 24); WITH4(op, 8, 16, 25);   \
	LOAD4(20, x8, 64); WITH4(op, 4, 20, 24); WITH4(op, 12, 20, 25); \
	ADD $16, R8;                                                    \
	ADD $16, R9;                                                    \
	CMP R6, R9

#define JOIN_LANES(sums, band) \
	faddp(16, sums, sums+1); faddp(17, sums+2, sums+3); faddp(18, sums+4, sums+5); faddp(19, sums+6, sums+7); \
	ADD R7<<3, band, R8;                                                 \
	STORE4(16, x8, 0)

// Each pair of outputs has a register. band holds one value for each pair.
#define PAIRS(op, sums, taps, band) \
	op(sums, taps, band, 0); op(sums+1, taps, band, 1); op(sums+2, taps, band+1, 0); op(sums+3, taps, band+1, 1)

#define SYNTHESIZE(op) \
	ldr_x(24, x3, x9); ldr_x(25, x4, x9);                                \
	LOAD4(16, x8, 0); PAIRS(op, 0, 24, 16); PAIRS(op, 4, 24, 18);        \
	LOAD4(20, x10, 0); PAIRS(fmla_lane, 0, 25, 20); PAIRS(fmla_lane, 4, 25, 22); \
	ADD $8, R8;                                                          \
	ADD $8, R10;                                                         \
	ADD $16, R9;                                                         \
	CMP R6, R9

// func analyzeNEON(lo, hi, x, gp, hp *float64, n, taps int)
TEXT ·analyzeNEON(SB), NOSPLIT, $0-56
	MOVD lo+0(FP), R0
	MOVD hi+8(FP), R1
	MOVD x+16(FP), R2
	MOVD gp+24(FP), R3
	MOVD hp+32(FP), R4
	MOVD n+40(FP), R5
	MOVD taps+48(FP), R6
	SUB  $8, R5
	LSL  $3, R6
	MOVD ZR, R7

block:
	ADD  R7<<4, R2, R8
	MOVD ZR, R9
	ANALYZE(fmul)
	BEQ  store

next:
	ANALYZE(fmla)
	BNE next

store:
	JOIN_LANES(0, R0)
	JOIN_LANES(8, R1)
	NEXT_BLOCK(R7, R5, 8, block)
	RET

// func synthesizeNEON(dst, lo, hi, gp, hp *float64, n, taps int)
TEXT ·synthesizeNEON(SB), NOSPLIT, $0-56
	MOVD dst+0(FP), R0
	MOVD lo+8(FP), R1
	MOVD hi+16(FP), R2
	MOVD gp+24(FP), R3
	MOVD hp+32(FP), R4
	MOVD n+40(FP), R5
	MOVD taps+48(FP), R6
	SUB  $8, R5
	LSL  $3, R6
	MOVD ZR, R7

block:
	ADD  R7<<3, R1, R8
	ADD  R7<<3, R2, R10
	MOVD ZR, R9
	SYNTHESIZE(fmul_lane)
	BEQ  store

next:
	SYNTHESIZE(fmla_lane)
	BNE next

store:
	ADD R7<<4, R0, R8
	STORE4(0, x8, 0)
	STORE4(4, x8, 64)
	NEXT_BLOCK(R7, R5, 8, block)
	RET
