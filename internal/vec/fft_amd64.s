//go:build !noasm

#include "textflag.h"

// In a pass, R8 and R9 point at the output's parts and SI and DI at the input's.
// A quarter of the input is R10 bytes, and three are R11. BX points at the
// twiddle factors, whose rows are R12 bytes long; R13 points three rows on.

// QUARTERS leaves a+c, a-c, b+d and b-d of the four quarters at x.
#define QUARTERS(x, ac, amc, bd, bmd) \
	VMOVUPD (x), ac;             \
	VMOVUPD (x)(R10*2), Y8;      \
	VMOVUPD (x)(R10*1), bd;      \
	VMOVUPD (x)(R11*1), Y9;      \
	VSUBPD  Y8, ac, amc;         \
	VADDPD  Y8, ac, ac;          \
	VSUBPD  Y9, bd, bmd;         \
	VADDPD  Y9, bd, bd;          \
	ADDQ    $32, x

// BUTTERFLY leaves the four outputs, not yet rotated, in Y0+iY4, Y2+iY6, Y8+iY9
// and Y1+iY5.
#define BUTTERFLY \
	QUARTERS(SI, Y0, Y1, Y2, Y3); \
	QUARTERS(DI, Y4, Y5, Y6, Y7); \
	VSUBPD Y2, Y0, Y8; \
	VADDPD Y2, Y0, Y0; \
	VSUBPD Y6, Y4, Y9; \
	VADDPD Y6, Y4, Y4; \
	VADDPD Y7, Y1, Y2; \
	VSUBPD Y7, Y1, Y1; \
	VSUBPD Y3, Y5, Y6; \
	VADDPD Y3, Y5, Y5

// ROTATE multiplies re + i·im by cos + i·sin.
#define ROTATE(cos, sin, re, im) \
	VMULPD      sin, im, Y3; \
	VMULPD      sin, re, Y7; \
	VFMSUB213PD Y3, cos, re; \
	VFMADD213PD Y7, cos, im

#define ROTATIONS \
	ROTATE(Y10, Y11, Y2, Y6); \
	ROTATE(Y12, Y13, Y8, Y9); \
	ROTATE(Y14, Y15, Y1, Y5)

#define TWIDDLES(MOVE) \
	MOVE (BX), Y10;         \
	MOVE (BX)(R12*1), Y11;  \
	MOVE (BX)(R12*2), Y12;  \
	MOVE (R13), Y13;        \
	MOVE (R13)(R12*1), Y14; \
	MOVE (R13)(R12*2), Y15

// TRANSPOSE stores the lanes of a, b, c and d in turn at y.
#define TRANSPOSE(a, b, c, d, y) \
	VUNPCKLPD  b, a, Y10;           \
	VUNPCKHPD  b, a, Y11;           \
	VUNPCKLPD  d, c, Y12;           \
	VUNPCKHPD  d, c, Y13;           \
	VPERM2F128 $0x20, Y12, Y10, a;  \
	VPERM2F128 $0x20, Y13, Y11, b;  \
	VPERM2F128 $0x31, Y12, Y10, c;  \
	VPERM2F128 $0x31, Y13, Y11, d;  \
	VMOVUPD    a, (y);              \
	VMOVUPD    b, 32(y);            \
	VMOVUPD    c, 64(y);            \
	VMOVUPD    d, 96(y);            \
	ADDQ       $128, y

// The first pass has a stride of one, so its lanes are different butterflies.
//
// func fftFirstAVX2(yr, yi, xr, xi, w *float64, m int)
TEXT ·fftFirstAVX2(SB), NOSPLIT, $0-48
	MOVQ yr+0(FP), R8
	MOVQ yi+8(FP), R9
	MOVQ xr+16(FP), SI
	MOVQ xi+24(FP), DI
	MOVQ w+32(FP), BX
	MOVQ m+40(FP), CX
	LEAQ (CX*8), R10
	LEAQ (R10)(R10*2), R11
	MOVQ R10, R12
	LEAQ (BX)(R11*1), R13

by4:
	TWIDDLES(VMOVUPD)
	BUTTERFLY
	ROTATIONS
	TRANSPOSE(Y0, Y2, Y8, Y1, R8)
	TRANSPOSE(Y4, Y6, Y9, Y5, R9)
	ADDQ $32, BX
	ADDQ $32, R13
	SUBQ $4, CX
	JGT  by4
	VZEROUPPER
	RET

// SPREAD stores a, b, c and d at y, a stride of DX bytes apart.
#define SPREAD(a, b, c, d, y) \
	VMOVUPD a, (y);        \
	VMOVUPD b, (y)(DX*1);  \
	VMOVUPD c, (y)(DX*2);  \
	VMOVUPD d, (y)(R14*1); \
	ADDQ    $32, y

// func fftPass4AVX2(yr, yi, xr, xi, w *float64, m, stride int)
TEXT ·fftPass4AVX2(SB), NOSPLIT, $0-56
	MOVQ  yr+0(FP), R8
	MOVQ  yi+8(FP), R9
	MOVQ  xr+16(FP), SI
	MOVQ  xi+24(FP), DI
	MOVQ  w+32(FP), BX
	MOVQ  m+40(FP), CX
	MOVQ  stride+48(FP), DX
	SHLQ  $3, DX
	LEAQ  (DX)(DX*2), R14
	MOVQ  DX, R10
	IMULQ CX, R10
	LEAQ  (R10)(R10*2), R11
	LEAQ  (CX*8), R12
	LEAQ  (BX)(R12*2), R13
	ADDQ  R12, R13
	MOVQ  DX, AX

	// The first group needs no rotation.
first:
	BUTTERFLY
	SPREAD(Y0, Y2, Y8, Y1, R8)
	SPREAD(Y4, Y6, Y9, Y5, R9)
	SUBQ $32, AX
	JGT  first

group:
	DECQ CX
	JEQ  done
	ADDQ R14, R8
	ADDQ R14, R9
	ADDQ $8, BX
	ADDQ $8, R13
	TWIDDLES(VBROADCASTSD)
	MOVQ DX, AX

by4:
	BUTTERFLY
	ROTATIONS
	SPREAD(Y0, Y2, Y8, Y1, R8)
	SPREAD(Y4, Y6, Y9, Y5, R9)
	SUBQ $32, AX
	JGT  by4
	JMP  group

done:
	VZEROUPPER
	RET

// func fftPass2AVX2(y, x []float64)
TEXT ·fftPass2AVX2(SB), NOSPLIT, $0-48
	MOVQ y_base+0(FP), DI
	MOVQ y_len+8(FP), DX
	MOVQ x_base+24(FP), SI
	MOVQ DX, CX

by4:
	VMOVUPD (SI), Y0
	VMOVUPD (SI)(DX*4), Y1
	VADDPD  Y1, Y0, Y2
	VSUBPD  Y1, Y0, Y3
	VMOVUPD Y2, (DI)
	VMOVUPD Y3, (DI)(DX*4)
	ADDQ    $32, SI
	ADDQ    $32, DI
	SUBQ    $8, CX
	JGT     by4
	VZEROUPPER
	RET

// func fftPackAVX2(re, im, x, taper []float64, origin float64)
TEXT ·fftPackAVX2(SB), NOSPLIT, $0-104
	MOVQ         re_base+0(FP), R8
	MOVQ         re_len+8(FP), CX
	MOVQ         im_base+24(FP), R9
	MOVQ         x_base+48(FP), SI
	MOVQ         taper_base+72(FP), BX
	VBROADCASTSD origin+96(FP), Y4
	XORQ         AX, AX

by4:
	VMOVUPD   (SI), Y0
	VMOVUPD   32(SI), Y1
	VSUBPD    Y4, Y0, Y0
	VSUBPD    Y4, Y1, Y1
	VMULPD    (BX), Y0, Y0
	VMULPD    32(BX), Y1, Y1
	VUNPCKLPD Y1, Y0, Y2
	VUNPCKHPD Y1, Y0, Y3
	VPERMPD   $0xd8, Y2, Y2
	VPERMPD   $0xd8, Y3, Y3
	VMOVUPD   Y2, (R8)(AX*8)
	VMOVUPD   Y3, (R9)(AX*8)
	ADDQ      $64, SI
	ADDQ      $64, BX
	ADDQ      $4, AX
	CMPQ      AX, CX
	JLT       by4
	VZEROUPPER
	RET

// func fftPowerAVX2(dst, re, im, cos, sin []float64)
TEXT ·fftPowerAVX2(SB), NOSPLIT, $0-120
	MOVQ         dst_base+0(FP), DI
	MOVQ         dst_len+8(FP), CX
	MOVQ         re_base+24(FP), R8
	MOVQ         im_base+48(FP), R9
	MOVQ         cos_base+72(FP), R10
	MOVQ         sin_base+96(FP), R11
	MOVQ         $0x3fd0000000000000, AX // 0.25
	VMOVQ        AX, X8
	VBROADCASTSD X8, Y8
	XORQ         AX, AX

	// AX is k and CX is j, whose values are read backwards.
by4:
	VMOVUPD      (R8)(AX*8), Y0
	VMOVUPD      (R9)(AX*8), Y1
	VPERMPD      $0x1b, -24(R8)(CX*8), Y2
	VPERMPD      $0x1b, -24(R9)(CX*8), Y3
	VADDPD       Y2, Y0, Y4               // er
	VSUBPD       Y3, Y1, Y5               // ei
	VADDPD       Y3, Y1, Y1               // or
	VSUBPD       Y0, Y2, Y0               // oi
	VMOVUPD      (R10)(AX*8), Y2
	VMOVUPD      (R11)(AX*8), Y3
	VFMADD231PD  Y2, Y1, Y4
	VFNMADD231PD Y3, Y0, Y4
	VFMADD231PD  Y3, Y1, Y5
	VFMADD231PD  Y2, Y0, Y5
	VMULPD       Y4, Y4, Y4
	VFMADD231PD  Y5, Y5, Y4
	VFMADD213PD  (DI)(AX*8), Y8, Y4
	VMOVUPD      Y4, (DI)(AX*8)
	ADDQ         $4, AX
	SUBQ         $4, CX
	JGT          by4
	VZEROUPPER
	RET

#define ACCUMULATE(off, sum) \
	VMOVUPD off(SI), Y5; \
	VSUBPD  Y4, Y5, Y5;  \
	VADDPD  Y5, sum, sum

// The length is a positive multiple of 16.
//
// func sumAboutAVX2(x []float64, origin float64) float64
TEXT ·sumAboutAVX2(SB), NOSPLIT, $0-40
	MOVQ         x_base+0(FP), SI
	MOVQ         x_len+8(FP), CX
	VBROADCASTSD origin+24(FP), Y4
	VXORPD       Y0, Y0, Y0
	VXORPD       Y1, Y1, Y1

by16:
	ACCUMULATE(0, Y0)
	ACCUMULATE(32, Y1)
	ACCUMULATE(64, Y0)
	ACCUMULATE(96, Y1)
	ADDQ $128, SI
	SUBQ $16, CX
	JGT  by16

	VADDPD       Y1, Y0, Y0
	VEXTRACTF128 $1, Y0, X1
	VADDPD       X1, X0, X0
	VHADDPD      X0, X0, X0
	VMOVSD       X0, ret+32(FP)
	VZEROUPPER
	RET
