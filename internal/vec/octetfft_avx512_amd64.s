//go:build !noasm

#include "textflag.h"
#include "octetfft_amd64.h"

#define V0 Z0
#define V1 Z1
#define V2 Z2
#define V3 Z3
#define V4 Z4
#define V5 Z5
#define V6 Z6
#define V7 Z7
#define V8 Z8
#define V9 Z9
#define V10 Z10
#define V11 Z11
#define V12 Z12
#define V13 Z13
#define EACH(op) op(0)

// func taperAVX512(dst, x, w *float64, n int, origin float64)
TEXT ·taperAVX512(SB), NOSPLIT, $0-40
	TAPER
	RET

// func octetButterfliesAVX512(y, x *Octet, w []complex128, radix, groups, stride int)
TEXT ·octetButterfliesAVX512(SB), NOSPLIT, $0-64
	BUTTERFLIES

// func octetPowerAVX512(dst, x *Octet, w *complex128, n int)
TEXT ·octetPowerAVX512(SB), NOSPLIT, $0-32
	POWER
	RET
