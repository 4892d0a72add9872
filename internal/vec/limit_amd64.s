//go:build !noasm

#include "textflag.h"

// An operand with many digits, as some dividers finish early on round ones.
DATA  operand<>(SB)/8, $0.7390851332151607
GLOBL operand<>(SB), RODATA|NOPTR, $8

#define EACH_AVX2(op) \
	op(0, Y0, Y12); op(32, Y1, Y12); op(64, Y2, Y12); op(96, Y3, Y12);     \
	op(128, Y4, Y12); op(160, Y5, Y12); op(192, Y6, Y12); op(224, Y7, Y12); \
	op(256, Y8, Y12); op(288, Y9, Y12); op(320, Y10, Y12); op(352, Y11, Y12)
#define EACH_AVX512(op) \
	op(0, Z0, Z12); op(64, Z1, Z12); op(128, Z2, Z12); op(192, Z3, Z12);    \
	op(256, Z4, Z12); op(320, Z5, Z12); op(384, Z6, Z12); op(448, Z7, Z12); \
	op(512, Z8, Z12); op(576, Z9, Z12); op(640, Z10, Z12); op(704, Z11, Z12)

#define SET(at, v, k)          VBROADCASTSD operand<>(SB), k; VMOVAPD k, v
#define MULTIPLY_ADD(at, v, k) VFMADD231PD k, k, v
#define CHAIN(at, v, k)        VFMADD231PD k, k, Y0
#define DIVIDE(at, v, k)       VDIVPD k, k, v
#define ROOT(at, v, k)         VSQRTPD k, v
#define LOAD(at, v, k)         VMOVUPD at(SI), v

// TURNS repeats op on twelve registers, and moves SI on by so many bytes a turn.
#define TURNS(each, op, bytes) \
	MOVQ n+0(FP), CX; \
	each(SET);        \
turn:                 \
	each(op);         \
	ADDQ $bytes, SI;  \
	DECQ CX;          \
	JGT  turn;        \
	VZEROUPPER

// func multiplyAddsAVX2(n int)
TEXT ·multiplyAddsAVX2(SB), NOSPLIT, $0-8
	TURNS(EACH_AVX2, MULTIPLY_ADD, 0)
	RET

// func multiplyAddsAVX512(n int)
TEXT ·multiplyAddsAVX512(SB), NOSPLIT, $0-8
	TURNS(EACH_AVX512, MULTIPLY_ADD, 0)
	RET

// func divisionsAVX2(n int)
TEXT ·divisionsAVX2(SB), NOSPLIT, $0-8
	TURNS(EACH_AVX2, DIVIDE, 0)
	RET

// func divisionsAVX512(n int)
TEXT ·divisionsAVX512(SB), NOSPLIT, $0-8
	TURNS(EACH_AVX512, DIVIDE, 0)
	RET

// func rootsAVX2(n int)
TEXT ·rootsAVX2(SB), NOSPLIT, $0-8
	TURNS(EACH_AVX2, ROOT, 0)
	RET

// func rootsAVX512(n int)
TEXT ·rootsAVX512(SB), NOSPLIT, $0-8
	TURNS(EACH_AVX512, ROOT, 0)
	RET

// func chainAVX2(n int)
TEXT ·chainAVX2(SB), NOSPLIT, $0-8
	TURNS(EACH_AVX2, CHAIN, 0)
	RET

// func loadsAVX2(n int, x *float64)
TEXT ·loadsAVX2(SB), NOSPLIT, $0-16
	MOVQ x+8(FP), SI
	TURNS(EACH_AVX2, LOAD, 384)
	RET

// func loadsAVX512(n int, x *float64)
TEXT ·loadsAVX512(SB), NOSPLIT, $0-16
	MOVQ x+8(FP), SI
	TURNS(EACH_AVX512, LOAD, 768)
	RET
