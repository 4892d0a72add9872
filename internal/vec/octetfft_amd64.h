// The bodies of the kernels of OctetFFT. The file that includes this names the vector
// registers V0 to V13, and defines EACH to apply a macro to the offset of each vector
// in an octet. An imaginary part lies 64 bytes after its real part.

#define CONSTANT(i, v) VBROADCASTSD ·octetConstants+(8*i)(SB), v

#define TAPER_VECTOR(at) VMOVUPD at(SI)(AX*8), V1; VSUBPD V0, V1, V1; VMULPD at(BX)(AX*8), V1, V1; VMOVUPD V1, at(DI)(AX*8)

#define TAPER \
	MOVQ dst+0(FP), DI;             \
	MOVQ x+8(FP), SI;               \
	MOVQ w+16(FP), BX;              \
	MOVQ n+24(FP), CX;              \
	VBROADCASTSD origin+32(FP), V0; \
	XORQ AX, AX;                    \
loop:                               \
	EACH(TAPER_VECTOR);             \
	ADDQ $8, AX;                    \
	CMPQ AX, CX;                    \
	JLT  loop;                      \
	VZEROUPPER

// The legs of a butterfly, which are R10 bytes apart in the input and DX bytes apart
// in the output. R11 and R12 are three times those.
#define IN0 (SI)
#define IN1 (SI)(R10*1)
#define IN2 (SI)(R10*2)
#define IN3 (SI)(R11*1)
#define IN4 (SI)(R10*4)
#define OUT0 (DI)
#define OUT1 (DI)(DX*1)
#define OUT2 (DI)(DX*2)
#define OUT3 (DI)(R12*1)
#define OUT4 (DI)(DX*4)

#define LOAD(at, leg, re, im)  VMOVUPD (at)leg, re; VMOVUPD (at+64)leg, im
#define STORE(at, leg, re, im) VMOVUPD re, (at)leg; VMOVUPD im, (at+64)leg

// PAIR leaves the sum of two legs in s and their difference in d.
#define PAIR(at, first, second, sr, si, dr, di) \
	LOAD(at, first, dr, di);                \
	LOAD(at, second, V12, V13);             \
	VADDPD V12, dr, sr; VADDPD V13, di, si; \
	VSUBPD V12, dr, dr; VSUBPD V13, di, di

// EMIT stores V4 + iV5, times the twiddle factor at BX, as output k.
#define EMIT(at, k, leg) \
	VBROADCASTSD (16*k-16)(BX), V12;                  \
	VBROADCASTSD (16*k-8)(BX), V13;                   \
	VMULPD V13, V5, V8; VMULPD V13, V4, V9;           \
	VFMSUB213PD V8, V12, V4; VFMADD213PD V9, V12, V5; \
	STORE(at, leg, V4, V5)

// MIRRORED emits t - iu as output j, and t + iu as output k.
#define MIRRORED(at, tr, ti, ur, ui, j, legJ, k, legK) \
	VADDPD ui, tr, V4; VSUBPD ur, ti, V5; EMIT(at, j, legJ); \
	VSUBPD ui, tr, V4; VADDPD ur, ti, V5; EMIT(at, k, legK)

#define RADIX2(at) \
	PAIR(at, IN0, IN1, V0, V1, V2, V3); \
	STORE(at, OUT0, V0, V1);            \
	STORE(at, OUT1, V2, V3)

#define RADIX3(at) \
	LOAD(at, IN0, V0, V1);                                              \
	PAIR(at, IN1, IN2, V2, V3, V6, V7);                                 \
	VADDPD V2, V0, V4; VADDPD V3, V1, V5; STORE(at, OUT0, V4, V5);      \
	CONSTANT(4, V12); VFMADD231PD V12, V2, V0; VFMADD231PD V12, V3, V1; \
	CONSTANT(5, V13); VMULPD V13, V6, V6; VMULPD V13, V7, V7;           \
	MIRRORED(at, V0, V1, V6, V7, 1, OUT1, 2, OUT2)

#define RADIX4(at) \
	PAIR(at, IN0, IN2, V0, V1, V2, V3);                              \
	PAIR(at, IN1, IN3, V10, V11, V6, V7);                            \
	VADDPD V10, V0, V4; VADDPD V11, V1, V5; STORE(at, OUT0, V4, V5); \
	VSUBPD V10, V0, V4; VSUBPD V11, V1, V5; EMIT(at, 2, OUT2);       \
	MIRRORED(at, V2, V3, V6, V7, 1, OUT1, 3, OUT3)

// For one part of the values, COSINES leaves t1 and, in a, t2 of smallDFT. SINES leaves
// its u1 and u2, but for the factor i.
#define COSINES(a, s1, s2, t1) \
	VMOVAPD a, t1; VFMADD231PD V12, s1, t1; VFMADD231PD V13, s2, t1; \
	VFMADD231PD V13, s1, a; VFMADD231PD V12, s2, a

#define SINES(d1, d2, u1, u2) \
	VMULPD V12, d1, u1; VFMADD231PD V13, d2, u1; \
	VMULPD V13, d1, u2; VFNMADD231PD V12, d2, u2

#define RADIX5(at) \
	LOAD(at, IN0, V0, V1);                                               \
	PAIR(at, IN1, IN4, V2, V3, V4, V5);                                  \
	PAIR(at, IN2, IN3, V6, V7, V8, V9);                                  \
	VADDPD V2, V0, V10; VADDPD V3, V1, V11;                              \
	VADDPD V6, V10, V10; VADDPD V7, V11, V11; STORE(at, OUT0, V10, V11); \
	CONSTANT(0, V12); CONSTANT(1, V13);                                  \
	COSINES(V0, V2, V6, V10); COSINES(V1, V3, V7, V11);                  \
	CONSTANT(2, V12); CONSTANT(3, V13);                                  \
	SINES(V4, V8, V2, V6); SINES(V5, V9, V3, V7);                        \
	MIRRORED(at, V10, V11, V2, V3, 1, OUT1, 4, OUT4);                    \
	MIRRORED(at, V0, V1, V6, V7, 2, OUT2, 3, OUT3)

// PASS does CX groups of DX bytes each, and returns. R13 is what the output skips
// between groups.
#define PASS(butterfly, radix, group, next) \
group:                       \
	MOVQ DX, AX;             \
next:                        \
	EACH(butterfly);         \
	ADDQ $128, SI;           \
	ADDQ $128, DI;           \
	SUBQ $128, AX;           \
	JGT  next;               \
	ADDQ R13, DI;            \
	ADDQ $(16*radix-16), BX; \
	DECQ CX;                 \
	JGT  group;              \
	VZEROUPPER;              \
	RET

#define BUTTERFLIES \
	MOVQ  y+0(FP), DI;              \
	MOVQ  x+8(FP), SI;              \
	MOVQ  w_base+16(FP), BX;        \
	MOVQ  radix+40(FP), R8;         \
	MOVQ  groups+48(FP), CX;        \
	MOVQ  stride+56(FP), DX;        \
	SHLQ  $7, DX;                   \
	MOVQ  DX, R10;                  \
	IMULQ CX, R10;                  \
	LEAQ  (R10)(R10*2), R11;        \
	LEAQ  (DX)(DX*2), R12;          \
	LEAQ  -1(R8), R13;              \
	IMULQ DX, R13;                  \
	CMPQ  R8, $4;                   \
	JEQ   group4;                   \
	JGT   group5;                   \
	CMPQ  R8, $3;                   \
	JEQ   group3;                   \
	PASS(RADIX2, 2, group2, next2); \
	PASS(RADIX3, 3, group3, next3); \
	PASS(RADIX4, 4, group4, next4); \
	PASS(RADIX5, 5, group5, next5)

// SI goes up the transform and DX down. V8 + iV9 is the twiddle factor.
#define POWER_VECTOR(at) \
	LOAD(at, IN0, V0, V1);                           \
	VMOVUPD at(DX), V2; VMOVUPD (at+64)(DX), V3;     \
	VADDPD V2, V0, V4; VSUBPD V3, V1, V5;            \
	VADDPD V3, V1, V1; VSUBPD V0, V2, V0;            \
	VFMADD231PD V8, V1, V4; VFNMADD231PD V9, V0, V4; \
	VFMADD231PD V9, V1, V5; VFMADD231PD V8, V0, V5;  \
	VMULPD V4, V4, V4; VFMADD231PD V5, V5, V4;       \
	VFMADD213PD at(DI), V10, V4;                     \
	VMOVUPD V4, at(DI)

#define POWER \
	MOVQ dst+0(FP), DI;     \
	MOVQ x+8(FP), SI;       \
	MOVQ w+16(FP), BX;      \
	MOVQ n+24(FP), DX;      \
	DECQ DX;                \
	SHLQ $7, DX;            \
	ADDQ SI, DX;            \
	MOVQ SI, CX;            \
	CONSTANT(6, V10);       \
loop:                       \
	VBROADCASTSD (BX), V8;  \
	VBROADCASTSD 8(BX), V9; \
	EACH(POWER_VECTOR);     \
	ADDQ $16, BX;           \
	ADDQ $64, DI;           \
	ADDQ $128, SI;          \
	SUBQ $128, DX;          \
	CMPQ DX, CX;            \
	JCC  loop;              \
	VZEROUPPER
