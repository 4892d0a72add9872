//go:build !noasm

#include "textflag.h"

// ADAM is the whole loop, for registers of so many lanes, and n a positive
// multiple of that. The square root and the division set its pace.
#define ADAM(lanes, beta1, rest1, beta2, rest2, step, epsilon, g, m, v) \
	MOVQ         w+0(FP), DI           \
	MOVQ         mean+8(FP), R8        \
	MOVQ         square+16(FP), R9     \
	MOVQ         grad+24(FP), SI       \
	MOVQ         n+32(FP), CX          \
	MOVQ         k+40(FP), AX          \
	VBROADCASTSD (AX), beta1           \
	VBROADCASTSD 8(AX), rest1          \
	VBROADCASTSD 16(AX), beta2         \
	VBROADCASTSD 24(AX), rest2         \
	VBROADCASTSD 32(AX), step          \
	VBROADCASTSD 40(AX), epsilon       \
	XORQ         AX, AX                \
loop:                                  \
	VMOVUPD      (SI)(AX*8), g         \
	VMULPD       g, rest1, m           \
	VFMADD231PD  (R8)(AX*8), beta1, m  \
	VMOVUPD      m, (R8)(AX*8)         \
	VMULPD       g, rest2, v           \
	VMULPD       g, v, v               \
	VFMADD231PD  (R9)(AX*8), beta2, v  \
	VMOVUPD      v, (R9)(AX*8)         \
	VSQRTPD      v, v                  \
	VADDPD       epsilon, v, v         \
	VDIVPD       v, m, m               \
	VFNMADD213PD (DI)(AX*8), step, m   \
	VMOVUPD      m, (DI)(AX*8)         \
	ADDQ         $lanes, AX            \
	CMPQ         AX, CX                \
	JLT          loop                  \
	VZEROUPPER

// func adamAVX2(w, mean, square, grad *float64, n int, k *[6]float64)
TEXT ·adamAVX2(SB), NOSPLIT, $0-48
	ADAM(4, Y0, Y1, Y2, Y3, Y4, Y5, Y6, Y7, Y8)
	RET

// func adamAVX512(w, mean, square, grad *float64, n int, k *[6]float64)
TEXT ·adamAVX512(SB), NOSPLIT, $0-48
	ADAM(8, Z0, Z1, Z2, Z3, Z4, Z5, Z6, Z7, Z8)
	RET
