//go:build !noasm

#include "go_asm.h"
#include "textflag.h"

// Every kernel adds zero to what it gives out. That turns -0 into 0, as the idle
// sections that pad a wavefront do, so that all agree to the bit.

// SECTION leaves the output for x in y, which may be x2. The newest values come
// last, so that the next section and the next sample wait the least.
#define SECTION(b0, b1, b2, a1, a2, x, x1, x2, y1, y2, y) \
	VMULPD       b2, x2, y; \
	VFMADD231PD  b1, x1, y; \
	VFNMADD231PD a2, y2, y; \
	VFMADD231PD  b0, x, y;  \
	VFNMADD231PD a1, y1, y

// func cascadeAVX2(dst, src []float64, sections []Biquad)
TEXT ·cascadeAVX2(SB), NOSPLIT, $0-72
	MOVQ   dst_base+0(FP), DI
	MOVQ   dst_len+8(FP), CX
	MOVQ   src_base+24(FP), SI
	MOVQ   sections_base+48(FP), BX
	MOVQ   sections_len+56(FP), DX
	VXORPD X6, X6, X6
	TESTQ  CX, CX
	JEQ    done

section:
	DECQ   DX
	JLT    done
	VMOVSD Biquad_B0(BX), X8
	VMOVSD Biquad_B1(BX), X9
	VMOVSD Biquad_B2(BX), X10
	VMOVSD Biquad_A1(BX), X11
	VMOVSD Biquad_A2(BX), X12
	VMOVSD Biquad_X1(BX), X1
	VMOVSD Biquad_X2(BX), X2
	VMOVSD Biquad_Y1(BX), X3
	VMOVSD Biquad_Y2(BX), X4
	XORQ   AX, AX

sample:
	VMOVSD  (SI)(AX*8), X0
	SECTION(X8, X9, X10, X11, X12, X0, X1, X2, X3, X4, X5)
	VMOVAPD X1, X2
	VMOVAPD X0, X1
	VMOVAPD X3, X4
	VMOVAPD X5, X3
	VADDPD  X6, X5, X5
	VMOVSD  X5, (DI)(AX*8)
	INCQ    AX
	CMPQ    AX, CX
	JLT     sample

	VMOVSD X1, Biquad_X1(BX)
	VMOVSD X2, Biquad_X2(BX)
	VMOVSD X3, Biquad_Y1(BX)
	VMOVSD X4, Biquad_Y2(BX)
	MOVQ   DI, SI
	ADDQ   $Biquad__size, BX
	JMP    section

done:
	RET

// WAVE advances a wavefront by one sample. On entry y is the output of four
// samples ago, which moves up a lane to make room for the new input. The last
// lane of the new y is the output of the cascade.
#define WAVE(off, x, x1, x2, y1, y2, y) \
	VPERMPD      $0x90, y, x;    \
	VBROADCASTSD off(SI), Y13;   \
	VBLENDPD     $1, Y13, x, x;  \
	SECTION(Y8, Y9, Y10, Y11, Y12, x, x1, x2, y1, y2, y); \
	VPERMPD      $0xff, y, Y13;  \
	VADDPD       X14, X13, X13;  \
	VMOVSD       X13, off(DI)

// func cascadeWaveAVX2(dst, src []float64, w *wavefront)
TEXT ·cascadeWaveAVX2(SB), NOSPLIT, $0-56
	MOVQ    dst_base+0(FP), DI
	MOVQ    dst_len+8(FP), CX
	MOVQ    src_base+24(FP), SI
	MOVQ    w+48(FP), BX
	VMOVUPD wavefront_b0(BX), Y8
	VMOVUPD wavefront_b1(BX), Y9
	VMOVUPD wavefront_b2(BX), Y10
	VMOVUPD wavefront_a1(BX), Y11
	VMOVUPD wavefront_a2(BX), Y12
	VMOVUPD wavefront_x1(BX), Y7
	VMOVUPD wavefront_x2(BX), Y6
	VMOVUPD (wavefront_y+0)(BX), Y0
	VMOVUPD (wavefront_y+32)(BX), Y1
	VMOVUPD (wavefront_y+64)(BX), Y2
	VMOVUPD (wavefront_y+96)(BX), Y3
	VXORPD  X14, X14, X14

by4:
	WAVE(0, Y4, Y7, Y6, Y3, Y2, Y0)
	WAVE(8, Y5, Y4, Y7, Y0, Y3, Y1)
	WAVE(16, Y6, Y5, Y4, Y1, Y0, Y2)
	WAVE(24, Y7, Y6, Y5, Y2, Y1, Y3)
	ADDQ $32, SI
	ADDQ $32, DI
	SUBQ $4, CX
	JGT  by4

	VMOVUPD Y7, wavefront_x1(BX)
	VMOVUPD Y6, wavefront_x2(BX)
	VMOVUPD Y0, (wavefront_y+0)(BX)
	VMOVUPD Y1, (wavefront_y+32)(BX)
	VMOVUPD Y2, (wavefront_y+64)(BX)
	VMOVUPD Y3, (wavefront_y+96)(BX)
	VZEROUPPER
	RET

// MONIC is SECTION, to the bit, where b0 and b2 are one and y is x2. It leaves the
// multipliers three operations of the five.
#define MONIC(b0, b1, b2, a1, a2, x, x1, x2, y1, y2, y) \
	VFMADD231PD  b1, x1, y; \
	VFNMADD231PD a2, y2, y; \
	VADDPD       x, y, y;   \
	VFNMADD231PD a1, y1, y

// STAGE applies section k of the biquadQuad at BX, and leaves its output in x2.
#define STAGE(OP, k, a1, x, x1, x2, y1, y2) \
	OP((biquadQuad_b0+32*k)(BX), (biquadQuad_b1+32*k)(BX), (biquadQuad_b2+32*k)(BX), a1, (biquadQuad_a2+32*k)(BX), x, x1, x2, y1, y2, x2)

// SAMPLE passes x through four sections. The signals before, between and after
// them are a to e. Their new values replace a2 to e2, so the next sample swaps the
// names.
#define SAMPLE(OP, x, a1, a2, b1, b2, c1, c2, d1, d2, e1, e2) \
	STAGE(SECTION, 0, biquadQuad_a1(BX), x, a1, a2, b1, b2); \
	STAGE(OP, 1, Y13, a2, b1, b2, c1, c2);     \
	STAGE(OP, 2, Y14, b2, c1, c2, d1, d2);     \
	STAGE(OP, 3, Y15, c2, d1, d2, e1, e2);     \
	VMOVAPD d2, e2;                            \
	VMOVAPD c2, d2;                            \
	VMOVAPD b2, c2;                            \
	VMOVAPD a2, b2;                            \
	VMOVAPD x, a2

// SIGNALS filters the rows at R8 to R11 into those at R12, R13, SI and DI. It
// turns two samples of each into lanes, and back. Once a cache line it asks for
// input that a later call will need, which is harmless past the end of a row. That
// is 17 KiB on: at 16, it would compete for a cache set with the lines in use.
#define SIGNALS(OP, line, by2) \
line:                                      \
	PREFETCHT1   17408(R8)(AX*8);          \
	PREFETCHT1   17408(R9)(AX*8);          \
	PREFETCHT1   17408(R10)(AX*8);         \
	PREFETCHT1   17408(R11)(AX*8);         \
by2:                                       \
	VMOVUPD      (R8)(AX*8), X12;          \
	VMOVUPD      (R9)(AX*8), X11;          \
	VINSERTF128  $1, (R10)(AX*8), Y12, Y12; \
	VINSERTF128  $1, (R11)(AX*8), Y11, Y11; \
	VUNPCKLPD    Y11, Y12, Y10;            \
	VUNPCKHPD    Y11, Y12, Y11;            \
	SAMPLE(OP, Y10, Y0, Y1, Y2, Y3, Y4, Y5, Y6, Y7, Y8, Y9); \
	SAMPLE(OP, Y11, Y1, Y0, Y3, Y2, Y5, Y4, Y7, Y6, Y9, Y8); \
	VXORPD       X12, X12, X12;            \
	VUNPCKLPD    Y8, Y9, Y10;              \
	VUNPCKHPD    Y8, Y9, Y11;              \
	VADDPD       Y12, Y10, Y10;            \
	VADDPD       Y12, Y11, Y11;            \
	VMOVUPD      X10, (R12)(AX*8);         \
	VMOVUPD      X11, (R13)(AX*8);         \
	VEXTRACTF128 $1, Y10, (SI)(AX*8);      \
	VEXTRACTF128 $1, Y11, (DI)(AX*8);      \
	ADDQ         $2, AX;                   \
	CMPQ         AX, CX;                   \
	JGE          done;                     \
	TESTQ        $6, AX;                   \
	JNE          by2;                      \
	JMP          line

#define LOAD(i, reg) VMOVUPD (biquadQuad_past+32*i)(BX), reg
#define SAVE(i, reg) VMOVUPD reg, (biquadQuad_past+32*i)(BX)
#define PAST(OP) OP(0, Y0); OP(1, Y1); OP(2, Y2); OP(3, Y3); OP(4, Y4); OP(5, Y5); OP(6, Y6); OP(7, Y7); OP(8, Y8); OP(9, Y9)

// func cascadeLanesAVX2(dst, src *[4][]float64, n int, l *biquadQuad)
TEXT ·cascadeLanesAVX2(SB), NOSPLIT, $0-32
	MOVQ    dst+0(FP), AX
	MOVQ    (AX), R12
	MOVQ    24(AX), R13
	MOVQ    48(AX), SI
	MOVQ    72(AX), DI
	MOVQ    src+8(FP), AX
	MOVQ    (AX), R8
	MOVQ    24(AX), R9
	MOVQ    48(AX), R10
	MOVQ    72(AX), R11
	MOVQ    n+16(FP), CX
	MOVQ    l+24(FP), BX
	VMOVUPD (biquadQuad_a1+32)(BX), Y13
	VMOVUPD (biquadQuad_a1+64)(BX), Y14
	VMOVUPD (biquadQuad_a1+96)(BX), Y15
	PAST(LOAD)
	XORQ    AX, AX
	CMPB    biquadQuad_monic(BX), $0
	JNE     monic
	SIGNALS(SECTION, general, general2)
	SIGNALS(MONIC, monic, monic2)

done:
	PAST(SAVE)
	VZEROUPPER
	RET
