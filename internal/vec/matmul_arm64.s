//go:build !noasm

#include "textflag.h"
#include "neon_arm64.h"

// ROWS applies op to the sums of each row of a tile, its place in c and its place in a.
#define ROWS(op) op(0, x0, x1); op(4, x8, x11); op(8, x9, x12); op(12, x10, x13)
#define LOAD_ROW(sums, c, a)  LOAD4(sums, c, 0)
#define ADD_ROW(sums, c, a)   ldr_d_x(20, a, x14); LANE4(fmla_lane, sums, 16, 20, 0)
#define STORE_ROW(sums, c, a) STORE4(sums, c, 0)

// func matMul4x8NEON(c, a, b *float64, row, col, k, n, tiles int)
TEXT ·matMul4x8NEON(SB), NOSPLIT, $0-64
	MOVD c+0(FP), R0
	MOVD a+8(FP), R1
	MOVD row+24(FP), R3
	MOVD col+32(FP), R4
	MOVD n+48(FP), R6
	MOVD tiles+56(FP), R7
	LSL  $3, R3
	LSL  $3, R4
	LSL  $3, R6

tile:
	ADD  R6, R0, R8
	ADD  R6, R8, R9
	ADD  R6, R9, R10
	ADD  R3, R1, R11
	ADD  R3, R11, R12
	ADD  R3, R12, R13
	MOVD b+16(FP), R2
	MOVD k+40(FP), R5
	MOVD ZR, R14
	ROWS(LOAD_ROW)

next:
	LOAD4(16, x2, 0)
	ROWS(ADD_ROW)
	ADD  R6, R2
	ADD  R4, R14
	SUBS $1, R5
	BNE  next

	ROWS(STORE_ROW)
	ADD  R6, R10, R0
	ADD  R3, R13, R1
	SUBS $1, R7
	BNE  tile
	RET
