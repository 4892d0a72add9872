//go:build !noasm

#include "textflag.h"

// The method is that of powersOfTwoGo. Four vectors go through each step together,
// to hide its latency: r is the argument, t its sum with the rounder and p the
// polynomial. The order of VMAXPD's operands lets a NaN through.

#define EACH(op, k) op(0, Y0, Y4, Y8, k); op(32, Y1, Y5, Y9, k); op(64, Y2, Y6, Y10, k); op(96, Y3, Y7, Y11, k)
#define SPLIT(at, r, t, p, rounder) \
	VADDPD at(SI), Y13, r;  \
	VMAXPD r, Y14, r;       \
	VADDPD rounder, r, t;   \
	VSUBPD rounder, t, p;   \
	VSUBPD p, r, r
#define START(at, r, t, p, k)  VMOVAPD k, p
#define HORNER(at, r, t, p, k) VFMADD213PD k, r, p
#define TERM(op, constant)     VBROADCASTSD constant, Y12; EACH(op, Y12)
#define FINISH(at, r, t, p, k) VFMADD213PD k, r, p; VPSLLQ $52, t, t; VMULPD t, p, p; VMOVUPD p, at(SI)

// func powersOfTwoAVX2(x []float64, shift float64)
TEXT ·powersOfTwoAVX2(SB), NOSPLIT, $0-32
	MOVQ         x_base+0(FP), SI
	MOVQ         x_len+8(FP), CX
	LEAQ         ·exp2Series(SB), AX
	LEAQ         ·exp2Constants(SB), BX
	VBROADCASTSD shift+24(FP), Y13
	VBROADCASTSD (BX), Y14

loop:
	TERM(SPLIT, 8(BX))
	TERM(START, (AX))
	TERM(HORNER, 8(AX))
	TERM(HORNER, 16(AX))
	TERM(HORNER, 24(AX))
	TERM(HORNER, 32(AX))
	TERM(HORNER, 40(AX))
	TERM(HORNER, 48(AX))
	TERM(HORNER, 56(AX))
	TERM(HORNER, 64(AX))
	TERM(HORNER, 72(AX))
	TERM(HORNER, 80(AX))
	TERM(FINISH, 16(BX))
	ADDQ $128, SI
	SUBQ $16, CX
	JGT  loop
	VZEROUPPER
	RET

// Here t becomes the table's entry for the fraction of n, and VSCALEFPD applies the
// floor of n.
#define SIXTEENTHS(at, r, t, p, n) \
	VADDPD      at(SI), Z16, r; \
	VMAXPD      r, Z25, r;      \
	VADDPD      Z26, r, t;      \
	VSUBPD      Z26, t, n;      \
	VSUBPD      n, r, r;        \
	VPERMI2PD   Z18, Z17, t;    \
	VMOVAPD     Z19, p;         \
	VFMADD213PD Z20, r, p;      \
	VFMADD213PD Z21, r, p;      \
	VFMADD213PD Z22, r, p;      \
	VFMADD213PD Z23, r, p;      \
	VFMADD213PD Z24, r, p;      \
	VMULPD      t, r, r;        \
	VFMADD213PD t, r, p;        \
	VSCALEFPD   n, p, p;        \
	VMOVUPD     p, at(SI)

// func powersOfTwoAVX512(x []float64, shift float64)
TEXT ·powersOfTwoAVX512(SB), NOSPLIT, $0-32
	MOVQ         x_base+0(FP), SI
	MOVQ         x_len+8(FP), CX
	LEAQ         ·exp2Sixteenths(SB), AX
	VBROADCASTSD shift+24(FP), Z16
	VMOVUPD      (AX), Z17
	VMOVUPD      64(AX), Z18
	VBROADCASTSD 128(AX), Z19
	VBROADCASTSD 136(AX), Z20
	VBROADCASTSD 144(AX), Z21
	VBROADCASTSD 152(AX), Z22
	VBROADCASTSD 160(AX), Z23
	VBROADCASTSD 168(AX), Z24
	VBROADCASTSD 176(AX), Z25
	VBROADCASTSD 184(AX), Z26

loop:
	SIXTEENTHS(0, Z0, Z1, Z2, Z3)
	SIXTEENTHS(64, Z4, Z5, Z6, Z7)
	SIXTEENTHS(128, Z8, Z9, Z10, Z11)
	SIXTEENTHS(192, Z27, Z28, Z29, Z30)
	ADDQ $256, SI
	SUBQ $32, CX
	JGT  loop
	VZEROUPPER
	RET
