//go:build !noasm

#include "textflag.h"

// The method is that of expScaledGo. Four vectors go through each step together,
// to hide its latency. Each has three registers: r for the argument, t for the
// rounded multiple of ln 2 and p for the polynomial. K holds a constant. EACH, K
// and WIDTH are defined for each instruction set.

#define CONSTANT(i) VBROADCASTSD ·expConstants+(8*i)(SB), K

// The order of the operands lets a NaN through the limits.
#define LOAD(i, r, t, p)     VMULPD (i*WIDTH)(SI), K, r
#define AT_LEAST(i, r, t, p) VMAXPD r, K, r
#define AT_MOST(i, r, t, p)  VMINPD r, K, r
#define SET_T(i, r, t, p)    VMOVAPD K, t
#define ROUND(i, r, t, p)    VFMADD231PD K, r, t
#define WHOLE(i, r, t, p)    VSUBPD K, t, p
#define REDUCE(i, r, t, p)   VFNMADD231PD K, p, r
#define SET_P(i, r, t, p)    VMOVAPD K, p
#define HORNER(i, r, t, p)   VFMADD213PD K, r, p

#define POLYNOMIAL \
	VBROADCASTSD a+24(FP), K; EACH(LOAD); \
	CONSTANT(0); EACH(AT_LEAST); \
	CONSTANT(1); EACH(AT_MOST);  \
	CONSTANT(3); EACH(SET_T);    \
	CONSTANT(2); EACH(ROUND);    \
	CONSTANT(3); EACH(WHOLE);    \
	CONSTANT(4); EACH(REDUCE);   \
	CONSTANT(5); EACH(REDUCE);   \
	CONSTANT(6); EACH(SET_P);    \
	CONSTANT(7); EACH(HORNER);   \
	CONSTANT(8); EACH(HORNER);   \
	CONSTANT(9); EACH(HORNER);   \
	CONSTANT(10); EACH(HORNER);  \
	CONSTANT(11); EACH(HORNER);  \
	CONSTANT(12); EACH(HORNER);  \
	CONSTANT(13); EACH(HORNER);  \
	CONSTANT(14); EACH(HORNER);  \
	CONSTANT(15); EACH(HORNER);  \
	CONSTANT(16); EACH(HORNER); EACH(HORNER)

// 2ⁿ is applied in two halves, each a normal number, so that the product
// overflows and underflows as it should.
#define STORE_AVX2(i, r, t, p) \
	VPSRLQ  $1, t, r;  \
	VPSUBQ  r, t, t;   \
	VPSLLQ  $52, r, r; \
	VPSLLQ  $52, t, t; \
	VMULPD  r, p, p;   \
	VMULPD  t, p, p;   \
	VMOVUPD p, (i*WIDTH)(DI)

// K holds the rounder.
#define STORE_AVX512(i, r, t, p) \
	VSUBPD    K, t, t; \
	VSCALEFPD t, p, p; \
	VMOVUPD   p, (i*WIDTH)(DI)

#define EACH(op) op(0, Y0, Y4, Y8); op(1, Y1, Y5, Y9); op(2, Y2, Y6, Y10); op(3, Y3, Y7, Y11)
#define K Y12
#define WIDTH 32

// func expScaledAVX2(dst []float64, a float64, x []float64)
TEXT ·expScaledAVX2(SB), NOSPLIT, $0-56
	MOVQ dst_base+0(FP), DI
	MOVQ dst_len+8(FP), CX
	MOVQ x_base+32(FP), SI

loop:
	POLYNOMIAL
	EACH(STORE_AVX2)
	ADDQ $128, SI
	ADDQ $128, DI
	SUBQ $16, CX
	JGT  loop
	VZEROUPPER
	RET

#undef EACH
#undef K
#undef WIDTH
#define EACH(op) op(0, Z0, Z4, Z8); op(1, Z1, Z5, Z9); op(2, Z2, Z6, Z10); op(3, Z3, Z7, Z11)
#define K Z12
#define WIDTH 64

// func expScaledAVX512(dst []float64, a float64, x []float64)
TEXT ·expScaledAVX512(SB), NOSPLIT, $0-56
	MOVQ dst_base+0(FP), DI
	MOVQ dst_len+8(FP), CX
	MOVQ x_base+32(FP), SI

loop:
	POLYNOMIAL
	CONSTANT(3)
	EACH(STORE_AVX512)
	ADDQ $256, SI
	ADDQ $256, DI
	SUBQ $32, CX
	JGT  loop
	VZEROUPPER
	RET
