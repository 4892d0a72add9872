//go:build !noasm

#include "go_asm.h"
#include "textflag.h"

// START spreads the lattice at R8 over six vectors, and turns the count in CX
// into bytes. AX is the offset of the output, and starts three octets early,
// while the delays fill. Those steps store at offset zero, as BX says, and are
// overwritten.
#define START(t0, t1, t2, t3, g0, g1) \
	VBROADCASTSD (Lattice_tan+0)(R8), t0;  \
	VBROADCASTSD (Lattice_tan+8)(R8), t1;  \
	VBROADCASTSD (Lattice_tan+16)(R8), t2; \
	VBROADCASTSD (Lattice_tan+24)(R8), t3; \
	VBROADCASTSD (Lattice_gain+0)(R8), g0; \
	VBROADCASTSD (Lattice_gain+8)(R8), g1; \
	SHLQ         $6, CX;                   \
	MOVQ         $-192, AX;                \
	XORQ         BX, BX

// TURN is out, v, d = d + t*v, v - t*d, in.
#define TURN(t, d, in, v, out) \
	VMOVAPD      d, out;    \
	VFMADD231PD  v, t, out; \
	VFNMADD231PD d, t, v;   \
	VMOVAPD      in, d

// STEP takes the lanes at off of a pair of octets through the lattice, whose
// delays are d1 to d3. It uses u, v and w.
#define STEP(off, t0, t1, t2, t3, g0, g1, d1, d2, d3, u, v, w) \
	VMOVUPD      off(SI), w;       \
	VMOVUPD      (off+64)(SI), v;  \
	VMOVAPD      w, u;             \
	VFMADD231PD  v, t0, u;         \
	VFNMADD231PD w, t0, v;         \
	TURN(t1, d1, u, v, w);         \
	TURN(t2, d2, w, v, u);         \
	TURN(t3, d3, u, v, w);         \
	VMULPD       w, g0, w;         \
	VMULPD       v, g1, v;         \
	VMOVUPD      w, off(DI)(BX*1); \
	VMOVUPD      v, off(DX)(BX*1)

// REPEAT asks for the next of the memory at R9, and moves on.
#define REPEAT \
	PREFETCHT1 (R9)(BX*2);   \
	PREFETCHT1 64(R9)(BX*2); \
	ADDQ       $128, SI;     \
	ADDQ       $64, AX;      \
	CMOVQGT    AX, BX;       \
	CMPQ       AX, CX;       \
	JLT        step

// func latticeAVX2(lo, hi, x *Octet, l *Lattice, ahead *float64, n int)
TEXT ·latticeAVX2(SB), NOSPLIT, $0-48
	MOVQ lo+0(FP), DI
	MOVQ hi+8(FP), DX
	MOVQ x+16(FP), SI
	MOVQ l+24(FP), R8
	MOVQ ahead+32(FP), R9
	MOVQ n+40(FP), CX
	VXORPD Y6, Y6, Y6
	VXORPD Y7, Y7, Y7
	VXORPD Y8, Y8, Y8
	VXORPD Y9, Y9, Y9
	VXORPD Y10, Y10, Y10
	VXORPD Y11, Y11, Y11
	START(Y0, Y1, Y2, Y3, Y4, Y5)

step:
	STEP(0, Y0, Y1, Y2, Y3, Y4, Y5, Y6, Y7, Y8, Y12, Y13, Y14)
	STEP(32, Y0, Y1, Y2, Y3, Y4, Y5, Y9, Y10, Y11, Y12, Y13, Y14)
	REPEAT
	VZEROUPPER
	RET

// func latticeAVX512(lo, hi, x *Octet, l *Lattice, ahead *float64, n int)
TEXT ·latticeAVX512(SB), NOSPLIT, $0-48
	MOVQ lo+0(FP), DI
	MOVQ hi+8(FP), DX
	MOVQ x+16(FP), SI
	MOVQ l+24(FP), R8
	MOVQ ahead+32(FP), R9
	MOVQ n+40(FP), CX
	VXORPD Y6, Y6, Y6
	VXORPD Y7, Y7, Y7
	VXORPD Y8, Y8, Y8
	START(Z0, Z1, Z2, Z3, Z4, Z5)

step:
	STEP(0, Z0, Z1, Z2, Z3, Z4, Z5, Z6, Z7, Z8, Z12, Z13, Z14)
	REPEAT
	VZEROUPPER
	RET
