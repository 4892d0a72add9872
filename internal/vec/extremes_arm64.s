//go:build !noasm

#include "textflag.h"
#include "neon_arm64.h"

// func extremesNEON(x []float64) (lo, hi float64)
TEXT ·extremesNEON(SB), NOSPLIT, $0-40
	MOVD x_base+0(FP), R0
	MOVD x_len+8(FP), R1

	// Start with the last eight values, which the loop may not reach.
	ADD R1<<3, R0, R2
	SUB $64, R2
	LOAD4(0, x2, 0)
	LOAD4(4, x2, 0)

by8:
	LOAD4(8, x0, 0)
	EACH4(fmin, 0, 0, 8)
	EACH4(fmax, 4, 4, 8)
	ADD $64, R0
	CMP R2, R0
	BLO by8

	FOLD4(fmin, 0)
	FOLD4(fmax, 4)
	fminp(0, 0, 0)
	fmaxnmp(4, 4, 4)
	FMOVD F0, lo+24(FP)
	FMOVD F4, hi+32(FP)
	RET
