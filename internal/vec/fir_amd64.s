//go:build !noasm

#include "textflag.h"

// Each macro applies OP to the sums of 4, 8, 16 or 32 outputs.
#define EACH4(OP) OP(0, Y0)
#define EACH8(OP) EACH4(OP); OP(32, Y1)
#define EACH16(OP) EACH8(OP); OP(64, Y2); OP(96, Y3)
#define EACH32(OP) EACH16(OP); OP(128, Y4); OP(160, Y5); OP(192, Y6); OP(224, Y7)

#define ZERO(off, sum) VXORPD sum, sum, sum
#define TAP(off, sum) VFMADD231PD off(SI)(AX*8), Y8, sum
#define STORE(off, sum) VMOVUPD sum, off(DI)

// OUTPUTS makes n outputs at a time for as long as there are that many.
#define OUTPUTS(n, EACH, again, tap, next) \
again:                          \
	CMPQ         CX, $n;        \
	JLT          next;          \
	EACH(ZERO);                 \
	XORQ         AX, AX;        \
tap:                            \
	VBROADCASTSD (BX)(AX*8), Y8; \
	EACH(TAP);                  \
	INCQ         AX;            \
	CMPQ         AX, DX;        \
	JLT          tap;           \
	EACH(STORE);                \
	ADDQ         $(8*n), SI;    \
	ADDQ         $(8*n), DI;    \
	SUBQ         $n, CX;        \
	JMP          again

// func firAVX2(dst, x, taps []float64)
TEXT ·firAVX2(SB), NOSPLIT, $0-72
	MOVQ dst_base+0(FP), DI
	MOVQ dst_len+8(FP), CX
	MOVQ x_base+24(FP), SI
	MOVQ taps_base+48(FP), BX
	MOVQ taps_len+56(FP), DX
	OUTPUTS(32, EACH32, by32, tap32, by16)
	OUTPUTS(16, EACH16, by16, tap16, by8)
	OUTPUTS(8, EACH8, by8, tap8, by4)
	OUTPUTS(4, EACH4, by4, tap4, by1)

by1:
	TESTQ  CX, CX
	JEQ    done
	VXORPD X0, X0, X0
	XORQ   AX, AX

tap1:
	VMOVSD      (BX)(AX*8), X8
	VFMADD231SD (SI)(AX*8), X8, X0
	INCQ        AX
	CMPQ        AX, DX
	JLT         tap1
	VMOVSD      X0, (DI)
	ADDQ        $8, SI
	ADDQ        $8, DI
	DECQ        CX
	JMP         by1

done:
	VZEROUPPER
	RET

// func boundedAVX2(x []float64, limit float64) int
TEXT ·boundedAVX2(SB), NOSPLIT, $0-40
	MOVQ         x_base+0(FP), SI
	MOVQ         x_len+8(FP), CX
	ANDQ         $-8, CX
	VBROADCASTSD limit+24(FP), Y0
	VPCMPEQQ     Y1, Y1, Y1
	VPSRLQ       $1, Y1, Y1       // all bits but the sign
	XORQ         AX, AX

by8:
	CMPQ      AX, CX
	JGE       done
	VANDPD    (SI)(AX*8), Y1, Y2
	VANDPD    32(SI)(AX*8), Y1, Y3
	VCMPPD    $0x16, Y0, Y2, Y2    // not less or equal, which NaN satisfies
	VCMPPD    $0x16, Y0, Y3, Y3
	VORPD     Y2, Y3, Y2
	VMOVMSKPD Y2, DX
	TESTL     DX, DX
	JNE       done
	ADDQ      $8, AX
	JMP       by8

done:
	MOVQ AX, ret+32(FP)
	VZEROUPPER
	RET
