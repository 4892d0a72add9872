//go:build !noasm

#include "textflag.h"
#include "neon_arm64.h"

// func firNEON(dst, x, taps []float64)
TEXT ·firNEON(SB), NOSPLIT, $0-72
	MOVD dst_base+0(FP), R0
	MOVD dst_len+8(FP), R5
	MOVD x_base+24(FP), R1
	MOVD taps_base+48(FP), R2
	MOVD taps_len+56(FP), R6
	SUB  $16, R5
	LSL  $3, R6
	MOVD ZR, R7

block:
	ZERO4(0)
	ZERO4(4)
	ADD  R7<<3, R1, R8
	MOVD ZR, R9

tap:
	ldr_d_x(24, x2, x9)
	LOAD4(16, x8, 0)
	LOAD4(20, x8, 64)
	LANE4(fmla_lane, 0, 16, 24, 0)
	LANE4(fmla_lane, 4, 20, 24, 0)
	ADD $8, R8
	ADD $8, R9
	CMP R6, R9
	BNE tap

	ADD R7<<3, R0, R8
	STORE4(0, x8, 0)
	STORE4(4, x8, 64)
	NEXT_BLOCK(R7, R5, 16, block)
	RET

#define WITHIN(d, v, limit) facge(d, limit, v)

// The result is that of Bounded, rounded down to a multiple of 16.
//
// func boundedNEON(x []float64, limit float64) int
TEXT ·boundedNEON(SB), NOSPLIT, $0-40
	MOVD x_base+0(FP), R0
	MOVD x_len+8(FP), R1
	BROADCAST(limit+24(FP), F8, 8)
	AND  $~15, R1
	MOVD ZR, R2

by16:
	LOAD4(0, x0, 0)
	LOAD4(4, x0, 64)
	WITH4(WITHIN, 0, 0, 8)
	WITH4(WITHIN, 4, 4, 8)
	EACH4(and, 0, 0, 4)
	FOLD4(and, 0)
	VMOV V0.D[0], R3
	VMOV V0.D[1], R4
	TST  R3, R4
	BEQ  done
	ADD  $128, R0
	ADD  $16, R2
	CMP  R1, R2
	BNE  by16

done:
	MOVD R2, ret+32(FP)
	RET
