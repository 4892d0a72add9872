//go:build !noasm

#include "textflag.h"
#include "octetfft_amd64.h"

#define V0 Y0
#define V1 Y1
#define V2 Y2
#define V3 Y3
#define V4 Y4
#define V5 Y5
#define V6 Y6
#define V7 Y7
#define V8 Y8
#define V9 Y9
#define V10 Y10
#define V11 Y11
#define V12 Y12
#define V13 Y13
#define EACH(op) op(0); op(32)

// func taperAVX2(dst, x, w *float64, n int, origin float64)
TEXT ·taperAVX2(SB), NOSPLIT, $0-40
	TAPER
	RET

// func octetButterfliesAVX2(y, x *Octet, w []complex128, radix, groups, stride int)
TEXT ·octetButterfliesAVX2(SB), NOSPLIT, $0-64
	BUTTERFLIES

// func octetPowerAVX2(dst, x *Octet, w *complex128, n int)
TEXT ·octetPowerAVX2(SB), NOSPLIT, $0-32
	POWER
	RET
