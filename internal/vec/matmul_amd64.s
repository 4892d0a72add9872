//go:build !noasm

#include "textflag.h"

// Each function runs down one panel of c, a tile at a time. A tile stays in
// registers while a row of b, times a column of a, is added to it k times.
//
// DI and SI point at the tile's first row in c and a. The strides, in bytes, are
// R8 and R10 for a's rows and columns, and R11 for the rows of b and c; R9 and
// R12 are three times R8 and R11. R13 counts tiles.
#define ARGUMENTS \
	MOVQ c+0(FP), DI        \
	MOVQ a+8(FP), SI        \
	MOVQ row+24(FP), R8     \
	MOVQ col+32(FP), R10    \
	MOVQ n+48(FP), R11      \
	MOVQ tiles+56(FP), R13  \
	SHLQ $3, R8             \
	SHLQ $3, R10            \
	SHLQ $3, R11            \
	LEAQ (R8)(R8*2), R9     \
	LEAQ (R11)(R11*2), R12

// AX walks along a and BX down b, for CX steps.
#define BEGIN \
	MOVQ SI, AX       \
	MOVQ b+16(FP), BX \
	MOVQ k+40(FP), CX

#define ADVANCE \
	ADDQ R10, AX \
	ADDQ R11, BX \
	DECQ CX

// In AVX2 a row of the tile is a pair of registers, and Y8:Y9 is the row of b.
#define LOAD(at, lo, hi) \
	VMOVUPD 0 at, lo \
	VMOVUPD 32 at, hi

#define STORE(at, lo, hi) \
	VMOVUPD lo, 0 at \
	VMOVUPD hi, 32 at

#define UPDATE(at, lo, hi) \
	VBROADCASTSD at, Y10     \
	VFMADD231PD  Y8, Y10, lo \
	VFMADD231PD  Y9, Y10, hi

// func matMul8x8AVX512(c, a, b *float64, row, col, k, n, tiles int)
TEXT ·matMul8x8AVX512(SB), NOSPLIT, $0-64
	ARGUMENTS

tile:
	LEAQ    (DI)(R11*4), DX
	VMOVUPD (DI), Z0
	VMOVUPD (DI)(R11*1), Z1
	VMOVUPD (DI)(R11*2), Z2
	VMOVUPD (DI)(R12*1), Z3
	VMOVUPD (DX), Z4
	VMOVUPD (DX)(R11*1), Z5
	VMOVUPD (DX)(R11*2), Z6
	VMOVUPD (DX)(R12*1), Z7
	BEGIN

step:
	LEAQ             (AX)(R8*4), DX
	VMOVUPD          (BX), Z8
	VFMADD231PD.BCST (AX), Z8, Z0
	VFMADD231PD.BCST (AX)(R8*1), Z8, Z1
	VFMADD231PD.BCST (AX)(R8*2), Z8, Z2
	VFMADD231PD.BCST (AX)(R9*1), Z8, Z3
	VFMADD231PD.BCST (DX), Z8, Z4
	VFMADD231PD.BCST (DX)(R8*1), Z8, Z5
	VFMADD231PD.BCST (DX)(R8*2), Z8, Z6
	VFMADD231PD.BCST (DX)(R9*1), Z8, Z7
	ADVANCE
	JNE              step

	LEAQ    (DI)(R11*4), DX
	VMOVUPD Z0, (DI)
	VMOVUPD Z1, (DI)(R11*1)
	VMOVUPD Z2, (DI)(R11*2)
	VMOVUPD Z3, (DI)(R12*1)
	VMOVUPD Z4, (DX)
	VMOVUPD Z5, (DX)(R11*1)
	VMOVUPD Z6, (DX)(R11*2)
	VMOVUPD Z7, (DX)(R12*1)
	LEAQ    (DI)(R11*8), DI
	LEAQ    (SI)(R8*8), SI
	DECQ    R13
	JNE     tile
	VZEROUPPER
	RET

// func matMul4x8AVX2(c, a, b *float64, row, col, k, n, tiles int)
TEXT ·matMul4x8AVX2(SB), NOSPLIT, $0-64
	ARGUMENTS

tile:
	LOAD((DI), Y0, Y1)
	LOAD((DI)(R11*1), Y2, Y3)
	LOAD((DI)(R11*2), Y4, Y5)
	LOAD((DI)(R12*1), Y6, Y7)
	BEGIN

step:
	LOAD((BX), Y8, Y9)
	UPDATE((AX), Y0, Y1)
	UPDATE((AX)(R8*1), Y2, Y3)
	UPDATE((AX)(R8*2), Y4, Y5)
	UPDATE((AX)(R9*1), Y6, Y7)
	ADVANCE
	JNE step

	STORE((DI), Y0, Y1)
	STORE((DI)(R11*1), Y2, Y3)
	STORE((DI)(R11*2), Y4, Y5)
	STORE((DI)(R12*1), Y6, Y7)
	LEAQ (DI)(R11*4), DI
	LEAQ (SI)(R8*4), SI
	DECQ R13
	JNE  tile
	VZEROUPPER
	RET

// func matMul1x8AVX2(c, a, b *float64, row, col, k, n, tiles int)
TEXT ·matMul1x8AVX2(SB), NOSPLIT, $0-64
	ARGUMENTS

tile:
	LOAD((DI), Y0, Y1)
	BEGIN

step:
	LOAD((BX), Y8, Y9)
	UPDATE((AX), Y0, Y1)
	ADVANCE
	JNE step

	STORE((DI), Y0, Y1)
	ADDQ R11, DI
	ADDQ R8, SI
	DECQ R13
	JNE  tile
	VZEROUPPER
	RET
