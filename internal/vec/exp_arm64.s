//go:build !noasm

#include "textflag.h"
#include "neon_arm64.h"

// ENTRY(i) is the offset of a constant in the table at R3.
#define ENTRY(i) (32*(i))

// HORNER leaves in registers 8 to 15 the polynomial of the table's first twelve
// entries at the arguments in 0 to 7. Eight vectors hide the latency of each step.
#define FILL(p, i)    ldp(p, x3, ENTRY(i)); ldp(p+2, x3, ENTRY(i)); ldp(p+4, x3, ENTRY(i)); ldp(p+6, x3, ENTRY(i))
#define TERM(p, q, i) FILL(p, i); EACH4(fmla, p, q, 0); EACH4(fmla, p+4, q+4, 4)
#define HORNER \
	FILL(16, 0); TERM(8, 16, 1);                                         \
	TERM(16, 8, 2); TERM(8, 16, 3); TERM(16, 8, 4); TERM(8, 16, 5); TERM(16, 8, 6); \
	TERM(8, 16, 7); TERM(16, 8, 8); TERM(8, 16, 9); TERM(16, 8, 10); TERM(8, 16, 11)

// The methods are those of the twins. The sum with the rounder waits in the
// destination while the polynomial takes every register.
#define REDUCE_E(r, at) \
	LOAD4(r, x1, at);                                                    \
	WITH4(fmul, r, r, 24); WITH4(fmax, r, r, 26); WITH4(fmin, r, r, 27); \
	ldp(8, x3, ENTRY(12)); ldp(10, x3, ENTRY(12)); WITH4(fmla, 8, r, 28); \
	STORE4(8, x0, at);                                                   \
	WITH4(fsub, 8, 8, 25); WITH4(fmls, r, 8, 29); WITH4(fmls, r, 8, 30)

// 2ⁿ is applied in two halves, each a normal number, so that the product overflows and
// underflows as it should.
#define SCALE_E(p, at) \
	LOAD4(0, x0, at);                           \
	WITH4(ushr, 4, 0, 1); EACH4(sub, 0, 0, 4);  \
	WITH4(shl, 4, 4, 52); WITH4(shl, 0, 0, 52); \
	EACH4(fmul, p, p, 4); EACH4(fmul, p, p, 0); \
	STORE4(p, x0, at)

#define REDUCE_2(r, at) \
	LOAD4(r, x0, at);                                                    \
	WITH4(fadd, r, r, 24); WITH4(fmax, r, r, 26); WITH4(fadd, 8, r, 25); \
	STORE4(8, x0, at);                                                   \
	WITH4(fsub, 8, 8, 25); EACH4(fsub, r, r, 8)

#define SCALE_2(p, at) LOAD4(0, x0, at); WITH4(shl, 0, 0, 52); EACH4(fmul, p, p, 0); STORE4(p, x0, at)

// func expScaledNEON(dst, x *float64, n int, a float64, table *[4]float64)
TEXT ·expScaledNEON(SB), NOSPLIT, $0-40
	MOVD dst+0(FP), R0
	MOVD x+8(FP), R1
	MOVD n+16(FP), R2
	BROADCAST(a+24(FP), F24, 24)
	MOVD table+32(FP), R3
	ldr(25, x3, ENTRY(12))
	ldr(26, x3, ENTRY(13))
	ldr(27, x3, ENTRY(14))
	ldr(28, x3, ENTRY(15))
	ldr(29, x3, ENTRY(16))
	ldr(30, x3, ENTRY(17))

by16:
	REDUCE_E(0, 0)
	REDUCE_E(4, 64)
	HORNER
	SCALE_E(8, 0)
	SCALE_E(12, 64)
	ADD  $128, R0
	ADD  $128, R1
	SUBS $16, R2
	BNE  by16
	RET

// func powersOfTwoNEON(x []float64, shift float64, table *[4]float64)
TEXT ·powersOfTwoNEON(SB), NOSPLIT, $0-40
	MOVD x_base+0(FP), R0
	MOVD x_len+8(FP), R2
	BROADCAST(shift+24(FP), F24, 24)
	MOVD table+32(FP), R3
	ldr(25, x3, ENTRY(12))
	ldr(26, x3, ENTRY(13))

by16:
	REDUCE_2(0, 0)
	REDUCE_2(4, 64)
	HORNER
	SCALE_2(8, 0)
	SCALE_2(12, 64)
	ADD  $128, R0
	SUBS $16, R2
	BNE  by16
	RET
