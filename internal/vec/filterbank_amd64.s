//go:build !noasm

#include "textflag.h"
#include "filterbank_amd64.h"

// Analysis needs no shuffle in its inner loop. A vector of consecutive samples
// is multiplied by a pair of taps, repeated, so that neighbouring lanes gather
// the even and the odd terms of one output. They are added at the end.

// FOLD adds neighbouring lanes of a and b, and stores the sums in order.
#define FOLD(a, b, dst) \
	VUNPCKLPD b, a, Y8;    \
	VUNPCKHPD b, a, a;     \
	VADDPD    Y8, a, a;    \
	VPERMPD   $0xd8, a, a; \
	VMOVUPD   a, dst

// func analyzeAVX2(lo, hi, x, gp, hp *float64, n, taps int)
TEXT ·analyzeAVX2(SB), NOSPLIT, $0-56
	MOVQ           lo+0(FP), DI
	MOVQ           hi+8(FP), DX
	MOVQ           x+16(FP), SI
	MOVQ           gp+24(FP), R8
	MOVQ           hp+32(FP), R9
	MOVQ           n+40(FP), CX
	MOVQ           taps+48(FP), R10
	VBROADCASTF128 (R8), Y11
	VBROADCASTF128 (R9), Y12
	SUBQ           $8, CX
	XORQ           AX, AX

block:
	LEAQ (SI)(AX*8), R11
	LEAQ (R11)(AX*8), R11
	FIRST(0, Y8, Y11, Y12, Y0, Y4)
	FIRST(32, Y8, Y11, Y12, Y1, Y5)
	FIRST(64, Y8, Y11, Y12, Y2, Y6)
	FIRST(96, Y8, Y11, Y12, Y3, Y7)
	MOVQ $2, BX
	CMPQ BX, R10
	JGE  store

pair:
	VBROADCASTF128 (R8)(BX*8), Y9
	VBROADCASTF128 (R9)(BX*8), Y10
	NEXT(16, Y8, Y9, Y10, Y0, Y4)
	NEXT(48, Y8, Y9, Y10, Y1, Y5)
	NEXT(80, Y8, Y9, Y10, Y2, Y6)
	NEXT(112, Y8, Y9, Y10, Y3, Y7)
	ADDQ           $16, R11
	ADDQ           $2, BX
	CMPQ           BX, R10
	JLT            pair

store:
	FOLD(Y0, Y1, (DI)(AX*8))
	FOLD(Y2, Y3, 32(DI)(AX*8))
	FOLD(Y4, Y5, (DX)(AX*8))
	FOLD(Y6, Y7, 32(DX)(AX*8))
	ADVANCE(8, block)
	VZEROUPPER
	RET

// The bytes are the lanes 0 2 4 6 1 3 5 7.
DATA  evensFirst<>(SB)/8, $0x0705030106040200
GLOBL evensFirst<>(SB), RODATA|NOPTR, $8

// FOLD512 is FOLD for eight lanes, with evensFirst in Z13.
#define FOLD512(a, b, dst) \
	VUNPCKLPD b, a, Z8;  \
	VUNPCKHPD b, a, a;   \
	VADDPD    Z8, a, a;  \
	VPERMPD   a, Z13, a; \
	VMOVUPD   a, dst

// func analyzeAVX512(lo, hi, x, gp, hp *float64, n, taps int)
TEXT ·analyzeAVX512(SB), NOSPLIT, $0-56
	MOVQ            lo+0(FP), DI
	MOVQ            hi+8(FP), DX
	MOVQ            x+16(FP), SI
	MOVQ            gp+24(FP), R8
	MOVQ            hp+32(FP), R9
	MOVQ            n+40(FP), CX
	MOVQ            taps+48(FP), R10
	VBROADCASTF64X2 (R8), Z11
	VBROADCASTF64X2 (R9), Z12
	VPMOVZXBQ       evensFirst<>(SB), Z13
	SUBQ            $16, CX
	XORQ            AX, AX

block:
	LEAQ (SI)(AX*8), R11
	LEAQ (R11)(AX*8), R11
	FIRST(0, Z8, Z11, Z12, Z0, Z4)
	FIRST(64, Z8, Z11, Z12, Z1, Z5)
	FIRST(128, Z8, Z11, Z12, Z2, Z6)
	FIRST(192, Z8, Z11, Z12, Z3, Z7)
	MOVQ $2, BX
	CMPQ BX, R10
	JGE  store

pair:
	VBROADCASTF64X2 (R8)(BX*8), Z9
	VBROADCASTF64X2 (R9)(BX*8), Z10
	NEXT(16, Z8, Z9, Z10, Z0, Z4)
	NEXT(80, Z8, Z9, Z10, Z1, Z5)
	NEXT(144, Z8, Z9, Z10, Z2, Z6)
	NEXT(208, Z8, Z9, Z10, Z3, Z7)
	ADDQ            $16, R11
	ADDQ            $2, BX
	CMPQ            BX, R10
	JLT             pair

store:
	FOLD512(Z0, Z1, (DI)(AX*8))
	FOLD512(Z2, Z3, 64(DI)(AX*8))
	FOLD512(Z4, Z5, (DX)(AX*8))
	FOLD512(Z6, Z7, 64(DX)(AX*8))
	ADVANCE(16, block)
	VZEROUPPER
	RET

// SPREAD adds eight coefficients at src, times the pair of taps at filter, to
// the sums e0 and e1 for even samples and o0 and o1 for odd ones.
#define SPREAD(src, filter, e0, e1, o0, o1) \
	VBROADCASTSD (filter)(BX*8), Y8;  \
	VBROADCASTSD 8(filter)(BX*8), Y9; \
	VMOVUPD      (src)(R11*8), Y10;   \
	VMOVUPD      32(src)(R11*8), Y11; \
	VFMADD231PD  Y10, Y8, e0;         \
	VFMADD231PD  Y11, Y8, e1;         \
	VFMADD231PD  Y10, Y9, o0;         \
	VFMADD231PD  Y11, Y9, o1

// WEAVE stores the even samples e0+e1 and the odd ones o0+o1 in turn at off(R11).
#define WEAVE(e0, e1, o0, o1, off) \
	VADDPD     e1, e0, e0;        \
	VADDPD     o1, o0, o0;        \
	VUNPCKLPD  o0, e0, Y8;        \
	VUNPCKHPD  o0, e0, Y9;        \
	VPERM2F128 $0x20, Y9, Y8, e0; \
	VPERM2F128 $0x31, Y9, Y8, o0; \
	VMOVUPD    e0, off(R11);      \
	VMOVUPD    o0, (off+32)(R11)

// func synthesizeAVX2(dst, lo, hi, gp, hp *float64, pairs, taps int)
TEXT ·synthesizeAVX2(SB), NOSPLIT, $0-56
	MOVQ dst+0(FP), DI
	MOVQ lo+8(FP), SI
	MOVQ hi+16(FP), DX
	MOVQ gp+24(FP), R8
	MOVQ hp+32(FP), R9
	MOVQ pairs+40(FP), CX
	MOVQ taps+48(FP), R10
	SUBQ $8, CX
	XORQ AX, AX

block:
	VXORPD Y0, Y0, Y0
	VXORPD Y1, Y1, Y1
	VXORPD Y2, Y2, Y2
	VXORPD Y3, Y3, Y3
	VXORPD Y4, Y4, Y4
	VXORPD Y5, Y5, Y5
	VXORPD Y6, Y6, Y6
	VXORPD Y7, Y7, Y7
	MOVQ   AX, R11
	XORQ   BX, BX

pair:
	SPREAD(SI, R8, Y0, Y1, Y2, Y3)
	SPREAD(DX, R9, Y4, Y5, Y6, Y7)
	INCQ R11
	ADDQ $2, BX
	CMPQ BX, R10
	JLT  pair

	LEAQ (DI)(AX*8), R11
	LEAQ (R11)(AX*8), R11
	WEAVE(Y0, Y4, Y2, Y6, 0)
	WEAVE(Y1, Y5, Y3, Y7, 64)
	ADVANCE(8, block)
	VZEROUPPER
	RET
