// Macros that filterbank_amd64.s and octet_amd64.s share.

// FIRST starts the sums l and h from the samples at off(R11), and NEXT adds to
// them. Both take their taps from g2 and h2, and use v.
#define FIRST(off, v, g2, h2, l, h) \
	VMOVUPD off(R11), v; \
	VMULPD  v, g2, l;    \
	VMULPD  v, h2, h

#define NEXT(off, v, g2, h2, l, h) \
	VMOVUPD     off(R11), v; \
	VFMADD231PD v, g2, l;    \
	VFMADD231PD v, h2, h

// ADVANCE moves the index AX on by a block and jumps to loop, but never beyond
// CX, the start of the last block. It falls through once that is done.
#define ADVANCE(size, loop) \
	MOVQ    AX, BX;    \
	ADDQ    $size, AX; \
	CMPQ    AX, CX;    \
	CMOVQGT CX, AX;    \
	CMPQ    BX, CX;    \
	JLT     loop
