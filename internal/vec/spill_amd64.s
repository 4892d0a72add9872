//go:build !noasm

#include "textflag.h"

// func spillAVX2(dst, x []float64)
TEXT ·spillAVX2(SB), NOSPLIT, $0-48
	MOVQ dst_base+0(FP), DI
	MOVQ x_base+24(FP), SI
	MOVQ x_len+32(FP), CX

line:
	VMOVUPD  (SI), Y0
	VMOVUPD  32(SI), Y1
	VMOVNTPD Y0, (DI)
	VMOVNTPD Y1, 32(DI)
	ADDQ     $64, SI
	ADDQ     $64, DI
	SUBQ     $8, CX
	JGT      line

	VZEROUPPER
	RET

// func fence()
TEXT ·fence(SB), NOSPLIT, $0-0
	SFENCE
	RET
