//go:build !noasm

#include "textflag.h"
#include "neon_arm64.h"

// The transposes take two samples at a time. ROWS points R8 to R15 at the eight
// signals of R2 samples, and leaves in R2 the offset of their last two.
#define ROWS \
	LSL $3, R2;                                                          \
	ADD R2, R8, R9; ADD R2, R9, R10; ADD R2, R10, R11; ADD R2, R11, R12; \
	ADD R2, R12, R13; ADD R2, R13, R14; ADD R2, R14, R15;                \
	SUB $16, R2;                                                         \
	MOVD ZR, R3

#define EACH_PAIR(op) op(0, x8, x9); op(1, x10, x11); op(2, x12, x13); op(3, x14, x15)
#define GATHER(i, a, b)  ldr_x(8, a, x3); ldr_x(9, b, x3); zip1(i, 8, 9); zip2(i+4, 8, 9)
#define SCATTER(i, a, b) zip1(8, i, i+4); zip2(9, i, i+4); str_x(8, a, x3); str_x(9, b, x3)

// Two taps, for both bands of one octet.
#define TAPS(op) \
	ldr_x(24, x3, x9); ldr_x(25, x4, x9);                                \
	LOAD4(16, x8, 0); LANE4(op, 0, 16, 24, 0); LANE4(op, 4, 16, 25, 0);  \
	LOAD4(20, x8, 64); LANE4(fmla_lane, 0, 20, 24, 1); LANE4(fmla_lane, 4, 20, 25, 1); \
	ADD $128, R8;                                                        \
	ADD $16, R9;                                                         \
	CMP R6, R9

// func toOctetsNEON(dst *Octet, x *float64, n int)
TEXT ·toOctetsNEON(SB), NOSPLIT, $0-24
	MOVD dst+0(FP), R0
	MOVD x+8(FP), R8
	MOVD n+16(FP), R2
	ROWS

block:
	EACH_PAIR(GATHER)
	ADD R3<<3, R0, R1
	STORE4(0, x1, 0)
	STORE4(4, x1, 64)
	NEXT_BLOCK(R3, R2, 16, block)
	RET

// func fromOctetsNEON(dst *float64, x *Octet, n int)
TEXT ·fromOctetsNEON(SB), NOSPLIT, $0-24
	MOVD dst+0(FP), R8
	MOVD x+8(FP), R0
	MOVD n+16(FP), R2
	ROWS

block:
	ADD R3<<3, R0, R1
	LOAD4(0, x1, 0)
	LOAD4(4, x1, 64)
	EACH_PAIR(SCATTER)
	NEXT_BLOCK(R3, R2, 16, block)
	RET

// func analyzeOctetsNEON(lo, hi, x *Octet, gp, hp *float64, n, taps int)
TEXT ·analyzeOctetsNEON(SB), NOSPLIT, $0-56
	MOVD lo+0(FP), R0
	MOVD hi+8(FP), R1
	MOVD x+16(FP), R2
	MOVD gp+24(FP), R3
	MOVD hp+32(FP), R4
	MOVD n+40(FP), R5
	MOVD taps+48(FP), R6
	LSL  $3, R6

octet:
	MOVD R2, R8
	MOVD ZR, R9
	TAPS(fmul_lane)
	BEQ  store

next:
	TAPS(fmla_lane)
	BNE next

store:
	STORE4(0, x0, 0)
	STORE4(4, x1, 0)
	ADD  $64, R0
	ADD  $64, R1
	ADD  $128, R2
	SUBS $1, R5
	BNE  octet
	RET
