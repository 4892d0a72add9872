//go:build !noasm

#include "textflag.h"

// One feature of a panel is 256 bytes: eight AVX2 vectors or four of AVX-512,
// each with its own sum. These apply op to the offset and the sum of each, the
// register that holds the feature of x, and a spare one.
#define EACH_AVX2(op) \
	op(0, Y0, Y8, Y9); op(32, Y1, Y8, Y9); op(64, Y2, Y8, Y9); op(96, Y3, Y8, Y9); \
	op(128, Y4, Y8, Y9); op(160, Y5, Y8, Y9); op(192, Y6, Y8, Y9); op(224, Y7, Y8, Y9)
#define EACH_AVX512(op) \
	op(0, Z0, Z8, Z9); op(64, Z1, Z8, Z9); op(128, Z2, Z8, Z9); op(192, Z3, Z8, Z9)

#define ZERO(at, sum, x, spare)     VXORPD sum, sum, sum
#define DOT(at, sum, x, spare)      VFMADD231PD at(SI), x, sum
#define DISTANCE(at, sum, x, spare) VSUBPD at(SI), x, spare; VFMADD231PD spare, spare, sum
#define STORE(at, sum, x, spare)    VMOVUPD sum, at(DI)

// PANELS is the body of all four functions. feature is the register that each
// passes to term as x.
#define PANELS(each, term, feature) \
	MOVQ dst_base+0(FP), DI;     \
	MOVQ dst_len+8(FP), CX;      \
	MOVQ panels_base+24(FP), SI; \
	MOVQ x_base+48(FP), BX;      \
	MOVQ x_len+56(FP), DX;       \
	JMP  test;                   \
panel:                           \
	each(ZERO);                  \
	XORQ AX, AX;                 \
next:                            \
	VBROADCASTSD (BX)(AX*8), feature; \
	each(term);                  \
	ADDQ $256, SI;               \
	INCQ AX;                     \
	CMPQ AX, DX;                 \
	JLT  next;                   \
	each(STORE);                 \
	ADDQ $256, DI;               \
test:                            \
	SUBQ $32, CX;                \
	JGE  panel;                  \
	VZEROUPPER

// func panelDotsAVX2(dst, panels, x []float64)
TEXT ·panelDotsAVX2(SB), NOSPLIT, $0-72
	PANELS(EACH_AVX2, DOT, Y8)
	RET

// func panelDotsAVX512(dst, panels, x []float64)
TEXT ·panelDotsAVX512(SB), NOSPLIT, $0-72
	PANELS(EACH_AVX512, DOT, Z8)
	RET

// func panelDistancesAVX2(dst, panels, x []float64)
TEXT ·panelDistancesAVX2(SB), NOSPLIT, $0-72
	PANELS(EACH_AVX2, DISTANCE, Y8)
	RET

// func panelDistancesAVX512(dst, panels, x []float64)
TEXT ·panelDistancesAVX512(SB), NOSPLIT, $0-72
	PANELS(EACH_AVX512, DISTANCE, Z8)
	RET
