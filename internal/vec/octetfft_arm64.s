//go:build !noasm

#include "textflag.h"
#include "neon_arm64.h"
#include "fft_arm64.h"

// A complex value takes two registers, from memory 64 bytes apart. The legs of a
// butterfly are at R0 to R4 in the input, and at R5 to R9 in the output. The twiddle
// factor of output k is in register 23+k, and octetConstants in 28 to 31.
#define LOAD(z, leg, at)  ldr(z, leg, at); ldr(z+1, leg, at+64)
#define STORE(z, leg, at) str(z, leg, at); str(z+1, leg, at+64)
#define BOTH(op, d, n, m)          op(d, n, m); op(d+1, n+1, m+1)
#define SCALED(op, d, n, m, lane)  op(d, n, m, lane); op(d+1, n+1, m, lane)

// PAIR leaves the sum of two legs in s and their difference in d.
#define PAIR(s, d, first, second, at) LOAD(16, first, at); LOAD(18, second, at); BOTH(fadd, s, 16, 18); BOTH(fsub, d, 16, 18)

// EMIT stores 16 + i17, times its twiddle factor, as output k.
#define EMIT(k, at) \
	SCALED(fmul_lane, 18, 16, 23+k, 0); fmls_lane(18, 17, 23+k, 1); fmla_lane(19, 16, 23+k, 1); \
	STORE(18, x5+k, at)

// MIRRORED emits t - iu as output j, and t + iu as output k.
#define MIRRORED(t, u, j, k, at) \
	fadd(16, t, u+1); fsub(17, t+1, u); EMIT(j, at); \
	fsub(16, t, u+1); fadd(17, t+1, u); EMIT(k, at)

#define RADIX2(at) PAIR(0, 2, x0, x1, at); STORE(0, x5, at); STORE(2, x6, at)

#define RADIX3(at) \
	LOAD(0, x0, at); PAIR(2, 4, x1, x2, at);                        \
	BOTH(fadd, 16, 0, 2); STORE(16, x5, at);                        \
	SCALED(fmla_lane, 0, 2, 30, 0); SCALED(fmul_lane, 4, 4, 30, 1); \
	MIRRORED(0, 4, 1, 2, at)

#define RADIX4(at) \
	PAIR(0, 2, x0, x2, at); PAIR(4, 6, x1, x3, at); \
	BOTH(fadd, 16, 0, 4); STORE(16, x5, at);        \
	BOTH(fsub, 16, 0, 4); EMIT(2, at);              \
	MIRRORED(2, 6, 1, 3, at)

#define RADIX5(at) \
	LOAD(0, x0, at); LOAD(10, x0, at); PAIR(2, 4, x1, x4, at); PAIR(6, 8, x2, x3, at); \
	BOTH(fadd, 16, 0, 2); BOTH(fadd, 16, 16, 6); STORE(16, x5, at);      \
	SCALED(fmla_lane, 0, 2, 28, 0); SCALED(fmla_lane, 0, 6, 28, 1);      \
	SCALED(fmla_lane, 10, 2, 28, 1); SCALED(fmla_lane, 10, 6, 28, 0);    \
	SCALED(fmul_lane, 2, 4, 29, 0); SCALED(fmla_lane, 2, 8, 29, 1);      \
	SCALED(fmul_lane, 6, 4, 29, 1); SCALED(fmls_lane, 6, 8, 29, 0);      \
	MIRRORED(0, 2, 1, 4, at); MIRRORED(10, 6, 2, 3, at)

#define EACH(op) op(0); op(16); op(32); op(48)
#define TWIDDLES2
#define TWIDDLES3 ldp(24, x10, 0); ADD $32, R10
#define TWIDDLES4 ldp(24, x10, 0); ldr(26, x10, 32); ADD $48, R10
#define TWIDDLES5 LOAD4(24, x10, 0); ADD $64, R10

// PASS does R11 groups of R12 bytes each, and returns. The input's legs are R13 bytes
// apart, and R14 is what the output skips between groups.
#define PASS(butterfly, twiddles, group, next) \
group:                                                                   \
	twiddles;                                                            \
	MOVD R12, R15;                                                       \
next:                                                                    \
	ADD  R13, R0, R1; ADD R13, R1, R2; ADD R13, R2, R3; ADD R13, R3, R4; \
	ADD  R12, R5, R6; ADD R12, R6, R7; ADD R12, R7, R8; ADD R12, R8, R9; \
	EACH(butterfly);                                                     \
	ADD  $128, R0;                                                       \
	ADD  $128, R5;                                                       \
	SUBS $128, R15;                                                      \
	BNE  next;                                                           \
	ADD  R14, R5;                                                        \
	SUBS $1, R11;                                                        \
	BNE  group;                                                          \
	RET

#define POWER(at) LOAD(0, x1, at); LOAD(2, x4, at); ldr(7, x0, at); ADD_POWER(7, 8, 9, 10); str(7, x0, at)

// func taperNEON(dst, x, w *float64, n int, origin float64)
TEXT ·taperNEON(SB), NOSPLIT, $0-40
	MOVD dst+0(FP), R0
	MOVD x+8(FP), R1
	MOVD w+16(FP), R2
	MOVD n+24(FP), R3
	BROADCAST(origin+32(FP), F8, 8)

by8:
	LOAD4(0, x1, 0)
	LOAD4(4, x2, 0)
	WITH4(fsub, 0, 0, 8)
	EACH4(fmul, 0, 0, 4)
	STORE4(0, x0, 0)
	ADD  $64, R0
	ADD  $64, R1
	ADD  $64, R2
	SUBS $8, R3
	BNE  by8
	RET

// func octetButterfliesNEON(y, x *Octet, w []complex128, radix, groups, stride int)
TEXT ·octetButterfliesNEON(SB), NOSPLIT, $0-64
	MOVD y+0(FP), R5
	MOVD x+8(FP), R0
	MOVD w_base+16(FP), R10
	MOVD radix+40(FP), R1
	MOVD groups+48(FP), R11
	MOVD stride+56(FP), R12
	MOVD $·octetConstants(SB), R2
	ldp(28, x2, 0)
	ldr(30, x2, 32)
	LSL  $7, R12
	MUL  R11, R12, R13
	SUB  $1, R1, R14
	MUL  R12, R14
	CMP  $4, R1
	BEQ  group4
	BGT  group5
	CMP  $3, R1
	BEQ  group3
	PASS(RADIX2, TWIDDLES2, group2, next2)
	PASS(RADIX3, TWIDDLES3, group3, next3)
	PASS(RADIX4, TWIDDLES4, group4, next4)
	PASS(RADIX5, TWIDDLES5, group5, next5)

// R1 goes up the transform and R4 down.
//
// func octetPowerNEON(dst, x *Octet, w *complex128, n int)
TEXT ·octetPowerNEON(SB), NOSPLIT, $0-32
	MOVD  dst+0(FP), R0
	MOVD  x+8(FP), R1
	MOVD  w+16(FP), R2
	MOVD  n+24(FP), R3
	ADD   R3<<7, R1, R4
	FMOVD $0.25, F10

bin:
	SUB     $128, R4
	VLD2R.P 16(R2), [V8.D2, V9.D2]
	EACH(POWER)
	ADD     $64, R0
	ADD     $128, R1
	SUBS    $1, R3
	BNE     bin
	RET
