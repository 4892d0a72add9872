//go:build !noasm

#include "textflag.h"

// n is a positive multiple of eight.
#define COUNTS(store) \
	MOVQ         dst+0(FP), DI;     \
	MOVQ         src+8(FP), SI;     \
	MOVQ         n+16(FP), CX;      \
	VBROADCASTSD gain+24(FP), Y2;   \
	VBROADCASTSD offset+32(FP), Y3; \
	XORQ         AX, AX;            \
eight:                              \
	VPMOVSXWD (SI)(AX*2), X0;       \
	VPMOVSXWD 8(SI)(AX*2), X1;      \
	VCVTDQ2PD X0, Y0;               \
	VCVTDQ2PD X1, Y1;               \
	VMULPD    Y2, Y0, Y0;           \
	VMULPD    Y2, Y1, Y1;           \
	VADDPD    Y3, Y0, Y0;           \
	VADDPD    Y3, Y1, Y1;           \
	store     Y0, (DI)(AX*8);       \
	store     Y1, 32(DI)(AX*8);     \
	ADDQ      $8, AX;               \
	CMPQ      AX, CX;               \
	JLT       eight;                \
	VZEROUPPER

// func scaleCountsAVX2(dst *float64, src *byte, n int, gain, offset float64)
TEXT ·scaleCountsAVX2(SB), NOSPLIT, $0-40
	COUNTS(VMOVUPD)
	RET

// func spillCountsAVX2(dst *float64, src *byte, n int, gain, offset float64)
TEXT ·spillCountsAVX2(SB), NOSPLIT, $0-40
	COUNTS(VMOVNTPD)
	SFENCE
	RET
