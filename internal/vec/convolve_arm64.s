//go:build !noasm

#include "textflag.h"
#include "neon_arm64.h"

// A register holds one complex value, and register 31 holds (-1, 1). With z's parts
// exchanged, the product of the two is iz.
#define SIGNS FMOVD $-1.0, F30; FMOVD $1.0, F31; zip1(31, 30, 31)

// SPLIT turns the factor in w into its real part there, and (-im, im) in w+1.
#define SPLIT(w) fmul_lane(w+1, 31, w, 1)

// TIMES leaves in d the product of z and a split factor if op is fmla, or of z and the
// conjugate if it is fmls. It spoils z.
#define TIMES(op, d, z, w) fmul_lane(d, z, w, 0); ext(z, z, z); op(d, z, w+1)

// The legs of a butterfly are R4, R5 and R6 bytes from R7.
#define LOAD_LEGS(t)  ldr(t, x7, 0); ldr_x(t+1, x7, x4); ldr_x(t+2, x7, x5); ldr_x(t+3, x7, x6)
#define STORE_LEGS(t) str(t, x7, 0); str_x(t+1, x7, x4); str_x(t+2, x7, x5); str_x(t+3, x7, x6)

// COMBINE leaves in 0 to 3 the four-point transform of y0 to y3: the forward one if
// first is fsub and second fadd, and the inverse if they are exchanged.
#define COMBINE(first, second, y0, y1, y2, y3) \
	fadd(8, y0, y2); fsub(9, y0, y2); fadd(10, y1, y3); fsub(11, y1, y3); \
	ext(11, 11, 11); fmul(11, 11, 31);                                   \
	fadd(0, 8, 10); first(1, 9, 11); fsub(2, 8, 10); second(3, 9, 11)

#define FORWARD \
	LOAD_LEGS(4);                                                        \
	COMBINE(fsub, fadd, 4, 5, 6, 7);                                     \
	TIMES(fmla, 5, 1, 24); TIMES(fmla, 6, 2, 26); TIMES(fmla, 7, 3, 28); \
	str(0, x7, 0); str_x(5, x7, x4); str_x(6, x7, x5); str_x(7, x7, x6)

#define INVERSE \
	LOAD_LEGS(0);                                                        \
	TIMES(fmls, 5, 1, 24); TIMES(fmls, 6, 2, 26); TIMES(fmls, 7, 3, 28); \
	COMBINE(fadd, fsub, 0, 5, 6, 7);                                     \
	STORE_LEGS(0)

// PASS takes each set of twiddle factors through all the butterflies that share it.
#define PASS(butterfly) \
	MOVD x_base+0(FP), R0;                                \
	MOVD x_len+8(FP), R1;                                 \
	MOVD w_base+24(FP), R2;                               \
	MOVD q+48(FP), R3;                                    \
	ADD  R1<<4, R0, R1;                                   \
	LSL  $4, R3, R4;                                      \
	ADD  R4, R4, R5;                                      \
	ADD  R4, R5, R6;                                      \
	ADD  R5, R5, R8;                                      \
	SIGNS;                                                \
factors:                                                  \
	ldr(24, x2, 0); ldr_x(26, x2, x4); ldr_x(28, x2, x5); \
	SPLIT(24); SPLIT(26); SPLIT(28);                      \
	MOVD R0, R7;                                          \
next:                                                     \
	butterfly;                                            \
	ADD  R8, R7;                                          \
	CMP  R1, R7;                                          \
	BLO  next;                                            \
	ADD  $16, R0;                                         \
	ADD  $16, R2;                                         \
	SUBS $1, R3;                                          \
	BNE  factors

// func forwardPassNEON(x, w []complex128, q int)
TEXT ·forwardPassNEON(SB), NOSPLIT, $0-56
	PASS(FORWARD)
	RET

// func inversePassNEON(x, w []complex128, q int)
TEXT ·inversePassNEON(SB), NOSPLIT, $0-56
	PASS(INVERSE)
	RET

#define PRODUCT(d, z, w) fmul_lane(16, 31, w, 1); fmul_lane(d, z, w, 0); ext(z, z, z); fmla(d, z, 16)

// func productPassNEON(dst, a, b []complex128)
TEXT ·productPassNEON(SB), NOSPLIT, $0-72
	MOVD dst_base+0(FP), R0
	MOVD dst_len+8(FP), R3
	MOVD a_base+24(FP), R1
	MOVD b_base+48(FP), R2
	SIGNS

by4:
	LOAD4(0, x1, 0)
	LOAD4(4, x2, 0)
	EACH4(PRODUCT, 8, 0, 4)
	fadd(0, 8, 9)
	fsub(1, 8, 9)
	fadd(2, 10, 11)
	fsub(3, 10, 11)
	STORE4(0, x0, 0)
	ADD  $64, R0
	ADD  $64, R1
	ADD  $64, R2
	SUBS $4, R3
	BGT  by4
	RET
