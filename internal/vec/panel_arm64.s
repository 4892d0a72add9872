//go:build !noasm

#include "textflag.h"
#include "neon_arm64.h"

// One feature of a panel is 256 bytes, in quarters of four vectors. Register 24 holds
// the feature of x.
#define QUARTERS(op) op(0, 0); op(4, 64); op(8, 128); op(12, 192)
#define ZERO(sums, at)     ZERO4(sums)
#define DOT(sums, at)      LOAD4(16, x1, at); WITH4(fmla, sums, 16, 24)
#define DISTANCE(sums, at) LOAD4(16, x1, at); WITH4(fsub, 16, 16, 24); EACH4(fmla, sums, 16, 16)
#define STORE(sums, at)    STORE4(sums, x0, at)

#define PANELS(term) \
	MOVD dst_base+0(FP), R0;     \
	MOVD dst_len+8(FP), R2;      \
	MOVD panels_base+24(FP), R1; \
	B    test;                   \
panel:                           \
	QUARTERS(ZERO);              \
	MOVD x_base+48(FP), R3;      \
	MOVD x_len+56(FP), R4;       \
next:                            \
	VLD1R.P 8(R3), [V24.D2];     \
	QUARTERS(term);              \
	ADD  $256, R1;               \
	SUBS $1, R4;                 \
	BNE  next;                   \
	QUARTERS(STORE);             \
	ADD  $256, R0;               \
test:                            \
	SUBS $32, R2;                \
	BGE  panel

// func panelDotsNEON(dst, panels, x []float64)
TEXT ·panelDotsNEON(SB), NOSPLIT, $0-72
	PANELS(DOT)
	RET

// func panelDistancesNEON(dst, panels, x []float64)
TEXT ·panelDistancesNEON(SB), NOSPLIT, $0-72
	PANELS(DISTANCE)
	RET

// A tile is a quarter of a panel against four rows of x. ROWS applies op to the sums
// of each row, the place of its slice in dst and its pointer into x.
#define ROWS(op) op(0, 0, x8); op(4, 24, x9); op(8, 48, x10); op(12, 72, x11)
#define ADD_ROW(sums, at, row)   ldr_d_x(20, row, x6); LANE4(fmla_lane, sums, 16, 20, 0)
#define STORE_ROW(sums, at, row) MOVD at(R0), R6; ADD R5, R6; STORE4(sums, x6, 0)

// R5 is the tile's offset in a row of dst, and R1 its first feature.
//
// func panelDotsBlockNEON(dst *[PanelRows][]float64, panels []float64, x *[PanelRows][]float64)
TEXT ·panelDotsBlockNEON(SB), NOSPLIT, $0-40
	MOVD dst+0(FP), R0
	MOVD panels_base+8(FP), R1
	MOVD x+32(FP), R2
	MOVD (R2), R8
	MOVD 24(R2), R9
	MOVD 48(R2), R10
	MOVD 72(R2), R11
	MOVD 8(R2), R3
	MOVD 8(R0), R4
	LSL  $3, R3
	MOVD ZR, R5
	B    test

tile:
	QUARTERS(ZERO)
	MOVD R1, R2
	MOVD ZR, R6

next:
	LOAD4(16, x2, 0)
	ROWS(ADD_ROW)
	ADD $256, R2
	ADD $8, R6
	CMP R3, R6
	BNE next

	ROWS(STORE_ROW)
	ADD  $64, R1
	ADD  $64, R5
	SUB  $192, R2
	TST  $255, R5
	CSEL EQ, R2, R1, R1

test:
	CMP R4<<3, R5
	BLT tile
	RET
