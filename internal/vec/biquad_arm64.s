//go:build !noasm

#include "go_asm.h"
#include "textflag.h"
#include "neon_arm64.h"

// Each field of a wavefront takes two registers. The coefficients are in 16 to 25.
// The newest values come last, so that the next sample waits the least.
#define SECTIONS(half, x, last, older, y1, y2, y) \
	fmul(y+half, older+half, 20+half); \
	fmla(y+half, last+half, 18+half);  \
	fmls(y+half, y2+half, 24+half);    \
	fmla(y+half, x+half, 16+half);     \
	fmls(y+half, y1+half, 22+half)

// WAVE advances a wavefront by one sample. On entry y is the output of four samples
// ago, which moves up a lane to make room for the new input.
#define WAVE(at, x, last, older, y1, y2, y) \
	ldr_d(26, x9, at);                      \
	zip1(x, 26, y);                         \
	ext(x+1, y, y+1);                       \
	SECTIONS(0, x, last, older, y1, y2, y); \
	SECTIONS(1, x, last, older, y1, y2, y)

// OUTPUT stores the last lanes of two successive values of y.
#define OUTPUT(at, a, b) zip2(26, a+1, b+1); fadd(26, 26, 27); str(26, x8, at)

// PAST leaves in F28 the terms of a section that do not wait for the sample before.
#define PAST(b1, b2, a2, last, older, y2) FMULD b2, older, F28; FMADDD b1, F28, last, F28; FMSUBD a2, F28, y2, F28

// PAIR takes one sample through two sections, whose coefficients are in F16 to F25. New
// values replace the older ones, so each two registers then exchange roles.
#define PAIR(in1, in2, y1, y2, u1, u2, z1, z2) \
	PAST(F17, F18, F20, in1, in2, y2); \
	FMOVD.P 8(R1), in2;                \
	FMADDD  F16, F28, in2, F28;        \
	FMSUBD  F19, F28, y1, y2;          \
	PAST(F22, F23, F25, u1, u2, z2);   \
	FADDD   F27, y2, u2;               \
	FMADDD  F21, F28, u2, F28;         \
	FMSUBD  F24, F28, z1, z2;          \
	FADDD   F27, z2, F28;              \
	FMOVD.P F28, 8(R0)

// func cascadeWaveNEON(dst, src []float64, w *wavefront)
TEXT ·cascadeWaveNEON(SB), NOSPLIT, $0-56
	MOVD dst_base+0(FP), R8
	MOVD dst_len+8(FP), R11
	MOVD src_base+24(FP), R9
	MOVD w+48(FP), R10
	LOAD4(16, x10, wavefront_b0)
	LOAD4(20, x10, wavefront_b2)
	ldp(24, x10, wavefront_a2)
	ldp(14, x10, wavefront_x1)
	ldp(12, x10, wavefront_x2)
	LOAD4(0, x10, wavefront_y)
	LOAD4(4, x10, wavefront_y+64)
	zero(27)

by4:
	WAVE(0, 8, 14, 12, 6, 4, 0)
	WAVE(8, 10, 8, 14, 0, 6, 2)
	WAVE(16, 12, 10, 8, 2, 0, 4)
	WAVE(24, 14, 12, 10, 4, 2, 6)
	OUTPUT(0, 0, 2)
	OUTPUT(16, 4, 6)
	ADD  $32, R8
	ADD  $32, R9
	SUBS $4, R11
	BNE  by4

	stp(14, x10, wavefront_x1)
	stp(12, x10, wavefront_x2)
	STORE4(0, x10, wavefront_y)
	STORE4(4, x10, wavefront_y+64)
	RET

// func cascadePairNEON(dst, src *float64, n int, sections *[2]Biquad)
TEXT ·cascadePairNEON(SB), NOSPLIT, $0-32
	MOVD  dst+0(FP), R0
	MOVD  src+8(FP), R1
	MOVD  n+16(FP), R2
	MOVD  sections+24(FP), R3
	ADD   $Biquad__size, R3, R4
	FLDPD Biquad_B0(R3), (F16, F17)
	FLDPD Biquad_B2(R3), (F18, F19)
	FMOVD Biquad_A2(R3), F20
	FLDPD Biquad_B0(R4), (F21, F22)
	FLDPD Biquad_B2(R4), (F23, F24)
	FMOVD Biquad_A2(R4), F25
	FLDPD Biquad_X1(R3), (F0, F1)
	FLDPD Biquad_Y1(R3), (F2, F3)
	FLDPD Biquad_X1(R4), (F4, F5)
	FLDPD Biquad_Y1(R4), (F6, F7)
	zero(27)

by2:
	PAIR(F0, F1, F2, F3, F4, F5, F6, F7)
	PAIR(F1, F0, F3, F2, F5, F4, F7, F6)
	SUBS $2, R2
	BNE  by2

	FSTPD (F0, F1), Biquad_X1(R3)
	FSTPD (F2, F3), Biquad_Y1(R3)
	FSTPD (F4, F5), Biquad_X1(R4)
	FSTPD (F6, F7), Biquad_Y1(R4)
	RET
