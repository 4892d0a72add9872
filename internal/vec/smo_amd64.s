//go:build !noasm

#include "textflag.h"

#define NUMBER(n)     ·smoConstants+(8*n)(SB)
#define MINUS_ONE     ·smoConstants+72(SB)
#define MINUS_INF     ·smoConstants+80(SB)
#define PLUS_INF      ·smoConstants+88(SB)
#define MIN_CURVATURE ·smoConstants+96(SB)

#define EQUAL   $0x00
#define GREATER $0x1e

// All four functions search without branches. In each lane, vector register 0
// holds the best value so far, 1 its index, 2 the current index and 3 the stride.
// TRACK offers the values v, of which a NaN never wins.
#define START_AVX2 \
	VBROADCASTSD MINUS_ONE, Y1; \
	VMOVUPD      NUMBER(0), Y2; \
	VBROADCASTSD NUMBER(4), Y3; \
	XORQ         AX, AX

#define START_AVX512 \
	VBROADCASTSD MINUS_ONE, Z1; \
	VMOVUPD      NUMBER(0), Z2; \
	VBROADCASTSD NUMBER(8), Z3; \
	XORQ         AX, AX

#define TRACK_AVX2(v) \
	VCMPPD    GREATER, Y0, v, Y4; \
	VMAXPD    Y0, v, Y0;          \
	VBLENDVPD Y4, Y2, Y1, Y1;     \
	VADDPD    Y3, Y2, Y2;         \
	ADDQ      $4, AX

#define TRACK_AVX512(v) \
	VCMPPD  GREATER, Z0, v, K1; \
	VMAXPD  Z0, v, Z0;          \
	VMOVAPD Z2, K1, Z1;         \
	VADDPD  Z3, Z2, Z2;         \
	ADDQ    $8, AX

// ACROSS combines the lanes of v by op, and leaves the result in all of them.
#define ACROSS_AVX2(op, v) \
	VPERM2F128 $1, v, v, Y4; op Y4, v, v; \
	VPERMILPD  $5, v, Y4; op Y4, v, v

#define ACROSS_AVX512(op, v) \
	VSHUFF64X2 $0x4e, v, v, Z4; op Z4, v, v; \
	VSHUFF64X2 $0xb1, v, v, Z4; op Z4, v, v; \
	VPERMILPD  $0x55, v, Z4; op Z4, v, v

// WINNER leaves in AX the lowest index among the lanes with the best value.
#define WINNER_AVX2 \
	VMOVAPD      Y0, Y2;            \
	ACROSS_AVX2(VMAXPD, Y2);        \
	VCMPPD       EQUAL, Y0, Y2, Y4; \
	VBROADCASTSD PLUS_INF, Y2;      \
	VBLENDVPD    Y4, Y1, Y2, Y2;    \
	ACROSS_AVX2(VMINPD, Y2);        \
	VCVTTSD2SIQ  X2, AX

#define WINNER_AVX512 \
	VMOVAPD      Z0, Z2;            \
	ACROSS_AVX512(VMAXPD, Z2);      \
	VCMPPD       EQUAL, Z0, Z2, K1; \
	VBROADCASTSD PLUS_INF, Z2;      \
	VMOVAPD      Z1, K1, Z2;        \
	ACROSS_AVX512(VMINPD, Z2);      \
	VCVTTSD2SIQ  X2, AX

// UPDATE moves the gradient at DI by the rows at R8 and R9, and leaves its sum
// with the offsets at SI in v.
#define UPDATE(step, v) \
	VMOVUPD      (R8)(AX*8), v;       \
	VSUBPD       (R9)(AX*8), v, v;    \
	VFNMADD213PD (DI)(AX*8), step, v; \
	VMOVUPD      v, (DI)(AX*8);       \
	VADDPD       (SI)(AX*8), v, v

// GAIN leaves b*b/a in b, from the gradient at DI, the offsets at SI, the
// diagonal at R8 and the row at R9.
#define GAIN(top, kii, zero, two, least, gap, a, b) \
	VMOVUPD      (DI)(AX*8), b;      \
	VADDPD       (SI)(AX*8), b, b;   \
	VSUBPD       b, top, b;          \
	VMAXPD       zero, b, b;         \
	VMAXPD       b, gap, gap;        \
	VADDPD       (R8)(AX*8), kii, a; \
	VFNMADD231PD (R9)(AX*8), two, a; \
	VMAXPD       a, least, a;        \
	VMULPD       b, b, b;            \
	VDIVPD       a, b, b

// func smoUpdateAVX2(g, up, ki, kj []float64, step float64) int
TEXT ·smoUpdateAVX2(SB), NOSPLIT, $0-112
	MOVQ         g_base+0(FP), DI
	MOVQ         g_len+8(FP), CX
	MOVQ         up_base+24(FP), SI
	MOVQ         ki_base+48(FP), R8
	MOVQ         kj_base+72(FP), R9
	VBROADCASTSD step+96(FP), Y5
	VBROADCASTSD MINUS_INF, Y0
	START_AVX2
	JMP          test

loop:
	UPDATE(Y5, Y6)
	TRACK_AVX2(Y6)

test:
	CMPQ AX, CX
	JLT  loop
	WINNER_AVX2
	MOVQ AX, ret+104(FP)
	VZEROUPPER
	RET

// func smoUpdateAVX512(g, up, ki, kj []float64, step float64) int
TEXT ·smoUpdateAVX512(SB), NOSPLIT, $0-112
	MOVQ         g_base+0(FP), DI
	MOVQ         g_len+8(FP), CX
	MOVQ         up_base+24(FP), SI
	MOVQ         ki_base+48(FP), R8
	MOVQ         kj_base+72(FP), R9
	VBROADCASTSD step+96(FP), Z5
	VBROADCASTSD MINUS_INF, Z0
	START_AVX512
	JMP          test

loop:
	UPDATE(Z5, Z6)
	TRACK_AVX512(Z6)

test:
	CMPQ AX, CX
	JLT  loop
	WINNER_AVX512
	MOVQ AX, ret+104(FP)
	VZEROUPPER
	RET

// func smoPartnerAVX2(g, down, diag, ki []float64, top, kii float64) (j int, gap float64)
TEXT ·smoPartnerAVX2(SB), NOSPLIT, $0-128
	MOVQ         g_base+0(FP), DI
	MOVQ         g_len+8(FP), CX
	MOVQ         down_base+24(FP), SI
	MOVQ         diag_base+48(FP), R8
	MOVQ         ki_base+72(FP), R9
	VBROADCASTSD top+96(FP), Y5
	VBROADCASTSD kii+104(FP), Y6
	VXORPD       Y7, Y7, Y7
	VBROADCASTSD NUMBER(2), Y8
	VBROADCASTSD MIN_CURVATURE, Y9
	VXORPD       Y10, Y10, Y10
	VXORPD       Y0, Y0, Y0
	START_AVX2
	JMP          test

loop:
	GAIN(Y5, Y6, Y7, Y8, Y9, Y10, Y11, Y12)
	TRACK_AVX2(Y12)

test:
	CMPQ   AX, CX
	JLT    loop
	WINNER_AVX2
	ACROSS_AVX2(VMAXPD, Y10)
	MOVQ   AX, j+112(FP)
	VMOVSD X10, gap+120(FP)
	VZEROUPPER
	RET

// func smoPartnerAVX512(g, down, diag, ki []float64, top, kii float64) (j int, gap float64)
TEXT ·smoPartnerAVX512(SB), NOSPLIT, $0-128
	MOVQ         g_base+0(FP), DI
	MOVQ         g_len+8(FP), CX
	MOVQ         down_base+24(FP), SI
	MOVQ         diag_base+48(FP), R8
	MOVQ         ki_base+72(FP), R9
	VBROADCASTSD top+96(FP), Z5
	VBROADCASTSD kii+104(FP), Z6
	VXORPD       Z7, Z7, Z7
	VBROADCASTSD NUMBER(2), Z8
	VBROADCASTSD MIN_CURVATURE, Z9
	VXORPD       Z10, Z10, Z10
	VXORPD       Z0, Z0, Z0
	START_AVX512
	JMP          test

loop:
	GAIN(Z5, Z6, Z7, Z8, Z9, Z10, Z11, Z12)
	TRACK_AVX512(Z12)

test:
	CMPQ   AX, CX
	JLT    loop
	WINNER_AVX512
	ACROSS_AVX512(VMAXPD, Z10)
	MOVQ   AX, j+112(FP)
	VMOVSD X10, gap+120(FP)
	VZEROUPPER
	RET
