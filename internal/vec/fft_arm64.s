//go:build !noasm

#include "textflag.h"
#include "neon_arm64.h"
#include "fft_arm64.h"

// In a pass, R0 and R1 point at the output's parts and R2 and R3 at the input's. One,
// two and three quarters of the input are R7, R8 and R9 bytes. R4 points at the
// twiddle factors, whose rows are R10 bytes long.

// QUARTERS leaves a+c, a-c, b+d and b-d of the four quarters at x, from register t.
#define QUARTERS(x, t) \
	ldr(16, x, 0); ldr_x(17, x, x7); ldr_x(18, x, x8); ldr_x(19, x, x9); \
	fadd(t, 16, 18); fsub(t+1, 16, 18); fadd(t+2, 17, 19); fsub(t+3, 17, 19)

// ROTATE makes output k from re(a, b) + i·im(c, d) and its twiddle factor.
#define ROTATE(k, re, a, b, im, c, d) \
	re(16, a, b); im(17, c, d);                   \
	fmul(8+k, 16, 22+2*k); fmls(8+k, 17, 23+2*k); \
	fmul(12+k, 16, 23+2*k); fmla(12+k, 17, 22+2*k)

#define KEEP(k, re, a, b, im, c, d) re(8+k, a, b); im(12+k, c, d)

// BUTTERFLY leaves the real parts of the outputs in 8 to 11, and the others in 12 to 15.
// finish is ROTATE or, where every factor is one, KEEP.
#define BUTTERFLY(finish) \
	QUARTERS(x2, 0);                   \
	QUARTERS(x3, 4);                   \
	ADD $16, R2;                       \
	ADD $16, R3;                       \
	KEEP(0, fadd, 0, 2, fadd, 4, 6);   \
	finish(1, fadd, 1, 7, fsub, 5, 3); \
	finish(2, fsub, 0, 2, fsub, 4, 6); \
	finish(3, fsub, 1, 7, fadd, 5, 3)

#define TWIDDLES(LOAD) \
	MOVD R4, R11;                                                        \
	LOAD.P (R11)(R10), [V24.D2]; LOAD.P (R11)(R10), [V25.D2]; LOAD.P (R11)(R10), [V26.D2]; \
	LOAD.P (R11)(R10), [V27.D2]; LOAD.P (R11)(R10), [V28.D2]; LOAD.P (R11)(R10), [V29.D2]

#define TRANSPOSE(t, y) zip1(16, t, t+1); zip1(17, t+2, t+3); zip2(18, t, t+1); zip2(19, t+2, t+3); STORE4(16, y, 0)

// SPREAD stores four registers at y, a stride apart. R6, R12 and R13 are one to three.
#define SPREAD(t, y) str(t, y, 0); str_x(t+1, y, x6); str_x(t+2, y, x12); str_x(t+3, y, x13)

// GROUP does the butterflies that share their twiddle factors.
#define GROUP(finish, loop) \
	MOVD R6, R14;      \
loop:                  \
	BUTTERFLY(finish); \
	SPREAD(8, x0);     \
	SPREAD(12, x1);    \
	ADD  $16, R0;      \
	ADD  $16, R1;      \
	SUBS $16, R14;     \
	BNE  loop

// func fftPass4NEON(yr, yi, xr, xi, w *float64, m, stride int)
TEXT ·fftPass4NEON(SB), NOSPLIT, $0-56
	MOVD yr+0(FP), R0
	MOVD yi+8(FP), R1
	MOVD xr+16(FP), R2
	MOVD xi+24(FP), R3
	MOVD w+32(FP), R4
	MOVD m+40(FP), R5
	MOVD stride+48(FP), R6
	LSL  $3, R6
	MUL  R5, R6, R7
	ADD  R7, R7, R8
	ADD  R7, R8, R9
	LSL  $3, R5, R10
	ADD  R6, R6, R12
	ADD  R6, R12, R13
	CMP  $8, R6
	BNE  groups

	// The first pass has a stride of one, so its lanes are different butterflies.
first:
	TWIDDLES(VLD1)
	BUTTERFLY(ROTATE)
	TRANSPOSE(8, x0)
	TRANSPOSE(12, x1)
	ADD  $64, R0
	ADD  $64, R1
	ADD  $16, R4
	SUBS $2, R5
	BNE  first
	RET

groups:
	GROUP(KEEP, unrotated)
	B next

group:
	TWIDDLES(VLD1R)
	GROUP(ROTATE, rotated)

next:
	ADD  R13, R0
	ADD  R13, R1
	ADD  $8, R4
	SUBS $1, R5
	BNE  group
	RET

// func fftPass2NEON(y, x []float64)
TEXT ·fftPass2NEON(SB), NOSPLIT, $0-48
	MOVD y_base+0(FP), R0
	MOVD y_len+8(FP), R4
	MOVD x_base+24(FP), R2
	ADD  R4<<2, R0, R1
	ADD  R4<<2, R2, R3

by8:
	LOAD4(0, x2, 0)
	LOAD4(4, x3, 0)
	EACH4(fadd, 8, 0, 4)
	EACH4(fsub, 12, 0, 4)
	STORE4(8, x0, 0)
	STORE4(12, x1, 0)
	ADD  $64, R0
	ADD  $64, R1
	ADD  $64, R2
	ADD  $64, R3
	SUBS $16, R4
	BNE  by8
	RET

// func fftPackNEON(re, im, x, taper *float64, n int, origin float64)
TEXT ·fftPackNEON(SB), NOSPLIT, $0-48
	MOVD re+0(FP), R0
	MOVD im+8(FP), R1
	MOVD x+16(FP), R2
	MOVD taper+24(FP), R3
	MOVD n+32(FP), R4
	BROADCAST(origin+40(FP), F8, 8)

by4:
	LOAD4(0, x2, 0)
	LOAD4(4, x3, 0)
	WITH4(fsub, 0, 0, 8)
	EACH4(fmul, 0, 0, 4)
	zip1(4, 0, 1)
	zip1(5, 2, 3)
	zip2(6, 0, 1)
	zip2(7, 2, 3)
	stp(4, x0, 0)
	stp(6, x1, 0)
	ADD  $32, R0
	ADD  $32, R1
	ADD  $64, R2
	ADD  $64, R3
	SUBS $4, R4
	BNE  by4
	RET

// R6 is the offset of k, and R5 that of j-1, whose values are read backwards.
//
// func fftPowerNEON(dst, re, im, cos, sin *float64, n int)
TEXT ·fftPowerNEON(SB), NOSPLIT, $0-48
	MOVD  dst+0(FP), R0
	MOVD  re+8(FP), R1
	MOVD  im+16(FP), R2
	MOVD  cos+24(FP), R3
	MOVD  sin+32(FP), R4
	MOVD  n+40(FP), R5
	LSL   $3, R5
	SUB   $8, R5
	MOVD  ZR, R6
	FMOVD $0.25, F10

by2:
	ldr_x(0, x1, x6)
	ldr_x(1, x2, x6)
	ldr_x(2, x1, x5)
	ldr_x(3, x2, x5)
	ldr_x(8, x3, x6)
	ldr_x(9, x4, x6)
	ldr_x(7, x0, x6)
	ext(2, 2, 2)
	ext(3, 3, 3)
	ADD_POWER(7, 8, 9, 10)
	str_x(7, x0, x6)
	ADD  $16, R6
	SUBS $16, R5
	BGT  by2
	RET

// func sumAboutNEON(x []float64, origin float64) float64
TEXT ·sumAboutNEON(SB), NOSPLIT, $0-40
	MOVD x_base+0(FP), R0
	MOVD x_len+8(FP), R1
	BROADCAST(origin+24(FP), F8, 8)
	ZERO4(0)

by8:
	LOAD4(4, x0, 0)
	WITH4(fsub, 4, 4, 8)
	EACH4(fadd, 0, 0, 4)
	ADD  $64, R0
	SUBS $8, R1
	BNE  by8

	FOLD4(fadd, 0)
	faddp(0, 0, 0)
	FMOVD F0, ret+32(FP)
	RET
