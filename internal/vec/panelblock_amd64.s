//go:build !noasm

#include "textflag.h"

// A tile is some columns of a panel against four rows of x, with all its sums in
// registers. ROWS applies op to the place of each row's slice in dst, its pointer
// into x and its sums. COLUMNS loads one feature of the tile.
//
// CX is the tile's offset in a row of dst, and R12 the length of that row in
// bytes. SI is the tile's first feature.
#define BLOCK(width) \
	MOVQ dst+0(FP), DI;          \
	MOVQ panels_base+8(FP), SI;  \
	MOVQ x+32(FP), BX;           \
	MOVQ (BX), R8;               \
	MOVQ 24(BX), R9;             \
	MOVQ 48(BX), R10;            \
	MOVQ 72(BX), R11;            \
	MOVQ 8(BX), DX;              \
	MOVQ 8(DI), R12;             \
	SHLQ $3, R12;                \
	XORQ CX, CX;                 \
	JMP  test;                   \
tile:                            \
	ROWS(ZERO_ROW);              \
	XORQ AX, AX;                 \
	MOVQ SI, BX;                 \
next:                            \
	COLUMNS;                     \
	ROWS(ADD_ROW);               \
	ADDQ $256, BX;               \
	INCQ AX;                     \
	CMPQ AX, DX;                 \
	JLT  next;                   \
	ROWS(STORE_ROW);             \
	ADDQ $width, SI;             \
	ADDQ $width, CX;             \
	SUBQ $(256-width), BX;       \
	TESTQ $255, CX;              \
	CMOVQEQ BX, SI;              \
test:                            \
	CMPQ CX, R12;                \
	JLT  tile;                   \
	VZEROUPPER

#define ROWS(op) op(0, R8, Y0, Y1); op(24, R9, Y2, Y3); op(48, R10, Y4, Y5); op(72, R11, Y6, Y7)
#define COLUMNS VMOVUPD (BX), Y8; VMOVUPD 32(BX), Y9
#define ZERO_ROW(at, row, a, b) VXORPD a, a, a; VXORPD b, b, b
#define ADD_ROW(at, row, a, b) VBROADCASTSD (row)(AX*8), Y10; VFMADD231PD Y8, Y10, a; VFMADD231PD Y9, Y10, b
#define STORE_ROW(at, row, a, b) MOVQ at(DI), AX; VMOVUPD a, (AX)(CX*1); VMOVUPD b, 32(AX)(CX*1)

// func panelDotsBlockAVX2(dst *[PanelRows][]float64, panels []float64, x *[PanelRows][]float64)
TEXT ·panelDotsBlockAVX2(SB), NOSPLIT, $0-40
	BLOCK(64)
	RET

#undef ROWS
#undef COLUMNS
#undef ZERO_ROW
#undef ADD_ROW
#undef STORE_ROW
#define ROWS(op) \
	op(0, R8, Z0, Z1, Z2, Z3); op(24, R9, Z4, Z5, Z6, Z7); \
	op(48, R10, Z8, Z9, Z10, Z11); op(72, R11, Z16, Z17, Z18, Z19)
#define COLUMNS VMOVUPD (BX), Z20; VMOVUPD 64(BX), Z21; VMOVUPD 128(BX), Z22; VMOVUPD 192(BX), Z23
#define ZERO_ROW(at, row, a, b, c, d) VXORPD a, a, a; VXORPD b, b, b; VXORPD c, c, c; VXORPD d, d, d
#define ADD_ROW(at, row, a, b, c, d) \
	VBROADCASTSD (row)(AX*8), Z12; \
	VFMADD231PD Z20, Z12, a; VFMADD231PD Z21, Z12, b; VFMADD231PD Z22, Z12, c; VFMADD231PD Z23, Z12, d
#define STORE_ROW(at, row, a, b, c, d) \
	MOVQ at(DI), AX; \
	VMOVUPD a, (AX)(CX*1); VMOVUPD b, 64(AX)(CX*1); VMOVUPD c, 128(AX)(CX*1); VMOVUPD d, 192(AX)(CX*1)

// func panelDotsBlockAVX512(dst *[PanelRows][]float64, panels []float64, x *[PanelRows][]float64)
TEXT ·panelDotsBlockAVX512(SB), NOSPLIT, $0-40
	BLOCK(256)
	RET
