//go:build !noasm

#include "textflag.h"
#include "neon_arm64.h"

// func dotNEON(x, y []float64) float64
TEXT ·dotNEON(SB), NOSPLIT, $0-56
	MOVD x_base+0(FP), R0
	MOVD x_len+8(FP), R2
	MOVD y_base+24(FP), R1
	ZERO4(0)
	SUBS $8, R2
	BLT  reduce

by8:
	LOAD4(4, x0, 0)
	LOAD4(8, x1, 0)
	EACH4(fmla, 0, 4, 8)
	ADD  $64, R0
	ADD  $64, R1
	SUBS $8, R2
	BGE  by8

reduce:
	FOLD4(fadd, 0)
	faddp(0, 0, 0)
	ADDS $8, R2
	BEQ  done

by1:
	FMOVD.P 8(R0), F4
	FMOVD.P 8(R1), F5
	fmla(0, 4, 5)
	SUBS    $1, R2
	BNE     by1

done:
	FMOVD F0, ret+48(FP)
	RET

// func addScaledNEON(dst []float64, a float64, x []float64)
TEXT ·addScaledNEON(SB), NOSPLIT, $0-56
	MOVD  dst_base+0(FP), R0
	MOVD  dst_len+8(FP), R2
	FMOVD a+24(FP), F8
	MOVD  x_base+32(FP), R1
	SUBS  $8, R2
	BLT   rest

by8:
	LOAD4(0, x0, 0)
	LOAD4(4, x1, 0)
	LANE4(fmla_lane, 0, 4, 8, 0)
	STORE4(0, x0, 0)
	ADD  $64, R0
	ADD  $64, R1
	SUBS $8, R2
	BGE  by8

rest:
	ADDS $8, R2
	BEQ  done

by1:
	FMOVD   (R0), F0
	FMOVD.P 8(R1), F4
	fmla_lane(0, 4, 8, 0)
	FMOVD.P F0, 8(R0)
	SUBS    $1, R2
	BNE     by1

done:
	RET
