//go:build !noasm

#include "textflag.h"

// A pass takes one vector of twiddles at a time, and keeps them in registers
// while it visits that column of every butterfly. The column starts at SI, its
// twiddles at DX; DI walks down it as far as CX. Legs are BX bytes apart, and
// R8 is three times that.

DATA  unit<>(SB)/8, $1.0
GLOBL unit<>(SB), RODATA|NOPTR, $8

// STRIDES turns the lengths in CX and BX into the registers above, and puts the
// end of the columns in R9.
#define STRIDES \
	SHLQ $4, CX;         \
	ADDQ SI, CX;         \
	SHLQ $4, BX;         \
	LEAQ (BX)(BX*2), R8; \
	LEAQ (SI)(BX*1), R9

// PARTS fills re with the real parts of the numbers at src, each twice, and im
// with the imaginary parts.
#define PARTS(src, re, im) \
	VMOVDDUP  src, re; \
	VPERMILPD $0xff, src, im

// ROTATE multiplies z by a number in PARTS if op is VFMADDSUB213PD, and by its
// conjugate if op is VFMSUBADD213PD.
#define ROTATE(op, z, re, im, tmp) \
	VPERMILPD $0x55, z, tmp; \
	VMULPD    im, tmp, tmp;  \
	op        tmp, re, z

// BUTTERFLY turns the legs a, b, c and d into
//
//	a = (a+c) + (b+d)    b = (a-c) + i(b-d)
//	c = (a+c) - (b+d)    d = (a-c) - i(b-d)
//
// Multiplying by one gives the alternating sums that the factor i calls for.
#define BUTTERFLY(a, b, c, d, s, t, one) \
	VADDPD         c, a, s;     \
	VSUBPD         c, a, t;     \
	VADDPD         d, b, c;     \
	VSUBPD         d, b, d;     \
	VADDPD         c, s, a;     \
	VSUBPD         c, s, c;     \
	VPERMILPD      $0x55, d, d; \
	VMOVAPD        d, b;        \
	VFMADDSUB231PD t, one, b;   \
	VFMSUBADD231PD t, one, d

#define LOADLEGS(a, b, c, d) \
	VMOVUPD (DI), a;       \
	VMOVUPD (DI)(BX*1), b; \
	VMOVUPD (DI)(BX*2), c; \
	VMOVUPD (DI)(R8*1), d

#define STORELEGS(a, b, c, d) \
	VMOVUPD a, (DI);       \
	VMOVUPD b, (DI)(BX*1); \
	VMOVUPD c, (DI)(BX*2); \
	VMOVUPD d, (DI)(R8*1)

// REPEAT goes on to the next butterfly, and then to the next column.
#define REPEAT(width) \
	LEAQ (DI)(BX*4), DI; \
	CMPQ DI, CX;         \
	JCS  butterfly;      \
	ADDQ $width, SI;     \
	ADDQ $width, DX;     \
	CMPQ SI, R9;         \
	JCS  column

// func forwardPassAVX2(x, w []complex128, q int)
TEXT ·forwardPassAVX2(SB), NOSPLIT, $0-56
	MOVQ         x_base+0(FP), SI
	MOVQ         x_len+8(FP), CX
	MOVQ         w_base+24(FP), DX
	MOVQ         q+48(FP), BX
	VBROADCASTSD unit<>(SB), Y12
	STRIDES

column:
	PARTS((DX), Y6, Y7)
	PARTS((DX)(BX*1), Y8, Y9)
	PARTS((DX)(BX*2), Y10, Y11)
	MOVQ SI, DI

butterfly:
	LOADLEGS(Y0, Y1, Y2, Y3)
	BUTTERFLY(Y0, Y1, Y2, Y3, Y4, Y5, Y12)
	ROTATE(VFMADDSUB213PD, Y3, Y6, Y7, Y4)
	ROTATE(VFMADDSUB213PD, Y2, Y8, Y9, Y4)
	ROTATE(VFMADDSUB213PD, Y1, Y10, Y11, Y4)
	STORELEGS(Y0, Y3, Y2, Y1)
	REPEAT(32)
	VZEROUPPER
	RET

// func inversePassAVX2(x, w []complex128, q int)
TEXT ·inversePassAVX2(SB), NOSPLIT, $0-56
	MOVQ         x_base+0(FP), SI
	MOVQ         x_len+8(FP), CX
	MOVQ         w_base+24(FP), DX
	MOVQ         q+48(FP), BX
	VBROADCASTSD unit<>(SB), Y12
	STRIDES

column:
	PARTS((DX), Y6, Y7)
	PARTS((DX)(BX*1), Y8, Y9)
	PARTS((DX)(BX*2), Y10, Y11)
	MOVQ SI, DI

butterfly:
	LOADLEGS(Y0, Y1, Y2, Y3)
	ROTATE(VFMSUBADD213PD, Y1, Y6, Y7, Y4)
	ROTATE(VFMSUBADD213PD, Y2, Y8, Y9, Y4)
	ROTATE(VFMSUBADD213PD, Y3, Y10, Y11, Y4)
	BUTTERFLY(Y0, Y1, Y2, Y3, Y4, Y5, Y12)
	STORELEGS(Y0, Y1, Y2, Y3)
	REPEAT(32)
	VZEROUPPER
	RET

// func inversePassAVX512(x, w []complex128, q int)
TEXT ·inversePassAVX512(SB), NOSPLIT, $0-56
	MOVQ         x_base+0(FP), SI
	MOVQ         x_len+8(FP), CX
	MOVQ         w_base+24(FP), DX
	MOVQ         q+48(FP), BX
	VBROADCASTSD unit<>(SB), Z12
	STRIDES

column:
	PARTS((DX), Z6, Z7)
	PARTS((DX)(BX*1), Z8, Z9)
	PARTS((DX)(BX*2), Z10, Z11)
	MOVQ SI, DI

butterfly:
	LOADLEGS(Z0, Z1, Z2, Z3)
	ROTATE(VFMSUBADD213PD, Z1, Z6, Z7, Z4)
	ROTATE(VFMSUBADD213PD, Z2, Z8, Z9, Z4)
	ROTATE(VFMSUBADD213PD, Z3, Z10, Z11, Z4)
	BUTTERFLY(Z0, Z1, Z2, Z3, Z4, Z5, Z12)
	STORELEGS(Z0, Z1, Z2, Z3)
	REPEAT(64)
	VZEROUPPER
	RET

// func productPassAVX2(dst, a, b []complex128)
TEXT ·productPassAVX2(SB), NOSPLIT, $0-72
	MOVQ dst_base+0(FP), DI
	MOVQ dst_len+8(FP), CX
	MOVQ a_base+24(FP), SI
	MOVQ b_base+48(FP), DX
	SHLQ $4, CX
	XORQ AX, AX

	// Y12 is 1 1 -1 -1.
	VBROADCASTSD unit<>(SB), Y12
	VXORPD       Y0, Y0, Y0
	VSUBPD       Y12, Y0, Y0
	VBLENDPD     $0x0c, Y0, Y12, Y12

pair:
	VMOVUPD     (SI)(AX*1), Y0
	PARTS((DX)(AX*1), Y1, Y2)
	ROTATE(VFMADDSUB213PD, Y0, Y1, Y2, Y3)
	VPERM2F128  $1, Y0, Y0, Y1
	VFMADD231PD Y0, Y12, Y1
	VMOVUPD     Y1, (DI)(AX*1)
	ADDQ        $32, AX
	CMPQ        AX, CX
	JLT         pair
	VZEROUPPER
	RET
