//go:build !noasm

#include "textflag.h"

// REDUCE leaves in the first lane of xa what OP makes of all lanes of ya and yb.
#define REDUCE(OP, ya, yb, xa, xb) \
	OP           yb, ya, ya; \
	VEXTRACTF128 $1, ya, xb; \
	OP           xb, xa, xa; \
	VUNPCKHPD    xa, xa, xb; \
	OP           xb, xa, xa

// func extremesAVX2(x []float64) (lo, hi float64)
TEXT ·extremesAVX2(SB), NOSPLIT, $0-40
	MOVQ x_base+0(FP), SI
	MOVQ x_len+8(FP), CX

	// The last eight values come first. It does no harm to meet some of them again.
	LEAQ    -64(SI)(CX*8), DI
	VMOVUPD (DI), Y0
	VMOVUPD 32(DI), Y1
	VMOVAPD Y0, Y2
	VMOVAPD Y1, Y3

by8:
	VMOVUPD (SI), Y4
	VMOVUPD 32(SI), Y5
	VMINPD  Y4, Y0, Y0
	VMINPD  Y5, Y1, Y1
	VMAXPD  Y4, Y2, Y2
	VMAXPD  Y5, Y3, Y3
	ADDQ    $64, SI
	CMPQ    SI, DI
	JCS     by8

	REDUCE(VMINPD, Y0, Y1, X0, X1)
	REDUCE(VMAXPD, Y2, Y3, X2, X3)
	VMOVSD X0, lo+24(FP)
	VMOVSD X2, hi+32(FP)
	VZEROUPPER
	RET
