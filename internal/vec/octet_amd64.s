//go:build !noasm

#include "textflag.h"
#include "filterbank_amd64.h"

// TRANSPOSE copies a square of four by four, turned over, from the rows at src
// to those at dst. The rows are s and d bytes apart; s3 and d3 are three times
// that.
#define TRANSPOSE(src, s, s3, dst, d, d3) \
	VMOVUPD     (src), Y4;         \
	VMOVUPD     (src)(s*1), Y5;    \
	VMOVUPD     (src)(s*2), Y6;    \
	VMOVUPD     (src)(s3*1), Y7;   \
	VUNPCKLPD   Y5, Y4, Y0;        \
	VUNPCKHPD   Y5, Y4, Y1;        \
	VUNPCKLPD   Y7, Y6, Y2;        \
	VUNPCKHPD   Y7, Y6, Y3;        \
	VINSERTF128 $1, X2, Y0, Y4;    \
	VINSERTF128 $1, X3, Y1, Y5;    \
	VPERM2F128  $0x31, Y2, Y0, Y6; \
	VPERM2F128  $0x31, Y3, Y1, Y7; \
	VMOVUPD     Y4, (dst);         \
	VMOVUPD     Y5, (dst)(d*1);    \
	VMOVUPD     Y6, (dst)(d*2);    \
	VMOVUPD     Y7, (dst)(d3*1)

// PAIR interleaves the rows at a and b: their even columns go to even, and their
// odd ones to odd. DEAL does the same to two registers, by quarters.
#define PAIR(a, b, even, odd) \
	VMOVUPD   a, Z8;        \
	VMOVUPD   b, Z9;        \
	VUNPCKLPD Z9, Z8, even; \
	VUNPCKHPD Z9, Z8, odd

#define DEAL(a, b, even, odd) \
	VSHUFF64X2 $0x88, b, a, even; \
	VSHUFF64X2 $0xdd, b, a, odd

// TRANSPOSE8 is TRANSPOSE for eight by eight. It uses BX and DX for the fifth rows.
#define TRANSPOSE8(src, s, s3, dst, d, d3) \
	LEAQ    (src)(s*4), BX;                \
	LEAQ    (dst)(d*4), DX;                \
	PAIR((src), (src)(s*1), Z0, Z1);       \
	PAIR((src)(s*2), (src)(s3*1), Z2, Z3); \
	PAIR((BX), (BX)(s*1), Z4, Z5);         \
	PAIR((BX)(s*2), (BX)(s3*1), Z6, Z7);   \
	DEAL(Z0, Z2, Z8, Z10);                 \
	DEAL(Z1, Z3, Z9, Z11);                 \
	DEAL(Z4, Z6, Z12, Z14);                \
	DEAL(Z5, Z7, Z13, Z15);                \
	DEAL(Z8, Z12, Z0, Z4);                 \
	DEAL(Z9, Z13, Z1, Z5);                 \
	DEAL(Z10, Z14, Z2, Z6);                \
	DEAL(Z11, Z15, Z3, Z7);                \
	VMOVUPD Z0, (dst);                     \
	VMOVUPD Z1, (dst)(d*1);                \
	VMOVUPD Z2, (dst)(d*2);                \
	VMOVUPD Z3, (dst)(d3*1);               \
	VMOVUPD Z4, (DX);                      \
	VMOVUPD Z5, (DX)(d*1);                 \
	VMOVUPD Z6, (DX)(d*2);                 \
	VMOVUPD Z7, (DX)(d3*1)

// ROWS takes the length of the signals in CX. It puts their spacing in R8 and
// R9, and that of octets in R10 and R11, for squares of the given size.
#define ROWS(size) \
	LEAQ (CX*8), R8;     \
	LEAQ (R8)(R8*2), R9; \
	MOVQ $64, R10;       \
	MOVQ $192, R11;      \
	SUBQ $size, CX;      \
	XORQ AX, AX

// LOCATE points R12 at sample AX of the signals, and R13 at octet AX.
#define LOCATE(signals, octets) \
	LEAQ (signals)(AX*8), R12; \
	MOVQ AX, R13;              \
	SHLQ $6, R13;              \
	ADDQ octets, R13

// func toOctetsAVX2(dst *Octet, x *float64, n int)
TEXT ·toOctetsAVX2(SB), NOSPLIT, $0-24
	MOVQ dst+0(FP), DI
	MOVQ x+8(FP), SI
	MOVQ n+16(FP), CX
	ROWS(4)

block:
	LOCATE(SI, DI)
	TRANSPOSE(R12, R8, R9, R13, R10, R11)
	LEAQ (R12)(R8*4), R12
	ADDQ $32, R13
	TRANSPOSE(R12, R8, R9, R13, R10, R11)
	ADVANCE(4, block)
	VZEROUPPER
	RET

// func fromOctetsAVX2(dst *float64, x *Octet, n int)
TEXT ·fromOctetsAVX2(SB), NOSPLIT, $0-24
	MOVQ dst+0(FP), DI
	MOVQ x+8(FP), SI
	MOVQ n+16(FP), CX
	ROWS(4)

block:
	LOCATE(DI, SI)
	TRANSPOSE(R13, R10, R11, R12, R8, R9)
	LEAQ (R12)(R8*4), R12
	ADDQ $32, R13
	TRANSPOSE(R13, R10, R11, R12, R8, R9)
	ADVANCE(4, block)
	VZEROUPPER
	RET

// func toOctetsAVX512(dst *Octet, x *float64, n int)
TEXT ·toOctetsAVX512(SB), NOSPLIT, $0-24
	MOVQ dst+0(FP), DI
	MOVQ x+8(FP), SI
	MOVQ n+16(FP), CX
	ROWS(8)

block:
	LOCATE(SI, DI)
	TRANSPOSE8(R12, R8, R9, R13, R10, R11)
	ADVANCE(8, block)
	VZEROUPPER
	RET

// func fromOctetsAVX512(dst *float64, x *Octet, n int)
TEXT ·fromOctetsAVX512(SB), NOSPLIT, $0-24
	MOVQ dst+0(FP), DI
	MOVQ x+8(FP), SI
	MOVQ n+16(FP), CX
	ROWS(8)

block:
	LOCATE(DI, SI)
	TRANSPOSE8(R13, R10, R11, R12, R8, R9)
	ADVANCE(8, block)
	VZEROUPPER
	RET

// TAP2 and TAP4 apply tap BX of both filters, by FIRST or NEXT, for a block of
// two or four outputs. They then move on to the next tap.
#define TAP2(op) \
	VBROADCASTSD (R8)(BX*8), Y9;  \
	VBROADCASTSD (R9)(BX*8), Y10; \
	op(0, Y8, Y9, Y10, Y0, Y4);   \
	op(32, Y8, Y9, Y10, Y1, Y5);  \
	op(128, Y8, Y9, Y10, Y2, Y6); \
	op(160, Y8, Y9, Y10, Y3, Y7); \
	ADDQ         $64, R11;        \
	INCQ         BX

#define TAP4(op) \
	VBROADCASTSD (R8)(BX*8), Z9;  \
	VBROADCASTSD (R9)(BX*8), Z10; \
	op(0, Z8, Z9, Z10, Z0, Z4);   \
	op(128, Z8, Z9, Z10, Z1, Z5); \
	op(256, Z8, Z9, Z10, Z2, Z6); \
	op(384, Z8, Z9, Z10, Z3, Z7); \
	ADDQ         $64, R11;        \
	INCQ         BX

// BEGIN starts the block of outputs at index AX: R12 is its offset in bytes,
// and R11 points at its first input.
#define BEGIN \
	MOVQ AX, R12;          \
	SHLQ $6, R12;          \
	LEAQ (SI)(R12*2), R11; \
	XORQ BX, BX

// FETCH asks for two outputs' share of the memory at R13. A prefetch cannot
// fault, so it may run past the end.
#define FETCH(off) \
	PREFETCHT1 off(R13)(R12*2);       \
	PREFETCHT1 (off+64)(R13)(R12*2);  \
	PREFETCHT1 (off+128)(R13)(R12*2); \
	PREFETCHT1 (off+192)(R13)(R12*2)

#define STORE(a, b, c, d, dst, width) \
	VMOVUPD a, (dst)(R12*1);          \
	VMOVUPD b, width(dst)(R12*1);     \
	VMOVUPD c, (2*width)(dst)(R12*1); \
	VMOVUPD d, (3*width)(dst)(R12*1)

// func analyzeOctetsAVX2(lo, hi, x *Octet, gp, hp, ahead *float64, n, taps int)
TEXT ·analyzeOctetsAVX2(SB), NOSPLIT, $0-64
	MOVQ lo+0(FP), DI
	MOVQ hi+8(FP), DX
	MOVQ x+16(FP), SI
	MOVQ gp+24(FP), R8
	MOVQ hp+32(FP), R9
	MOVQ ahead+40(FP), R13
	MOVQ n+48(FP), CX
	MOVQ taps+56(FP), R10
	SUBQ $2, CX
	XORQ AX, AX

block:
	BEGIN
	FETCH(0)
	TAP2(FIRST)

tap:
	TAP2(NEXT)
	CMPQ BX, R10
	JLT  tap

	STORE(Y0, Y1, Y2, Y3, DI, 32)
	STORE(Y4, Y5, Y6, Y7, DX, 32)
	ADVANCE(2, block)
	VZEROUPPER
	RET

// func analyzeOctetsAVX512(lo, hi, x *Octet, gp, hp, ahead *float64, n, taps int)
TEXT ·analyzeOctetsAVX512(SB), NOSPLIT, $0-64
	MOVQ lo+0(FP), DI
	MOVQ hi+8(FP), DX
	MOVQ x+16(FP), SI
	MOVQ gp+24(FP), R8
	MOVQ hp+32(FP), R9
	MOVQ ahead+40(FP), R13
	MOVQ n+48(FP), CX
	MOVQ taps+56(FP), R10
	SUBQ $4, CX
	XORQ AX, AX

block:
	BEGIN
	FETCH(0)
	FETCH(256)
	TAP4(FIRST)

tap:
	TAP4(NEXT)
	CMPQ BX, R10
	JLT  tap

	STORE(Z0, Z1, Z2, Z3, DI, 64)
	STORE(Z4, Z5, Z6, Z7, DX, 64)
	ADVANCE(4, block)
	VZEROUPPER
	RET
