// Go's assembler lacks most of NEON's floating-point instructions, so these macros
// encode them. They have Arm's names and Arm's order of operands, destination first.
// A vector register is given by its number, and holds two float64 values.

// The general registers R0 to R15, as operands of the loads and stores below.
#define x0 0
#define x1 1
#define x2 2
#define x3 3
#define x4 4
#define x5 5
#define x6 6
#define x7 7
#define x8 8
#define x9 9
#define x10 10
#define x11 11
#define x12 12
#define x13 13
#define x14 14
#define x15 15

#define ENCODE(opcode, d, n, m) WORD $((opcode) | (m)<<16 | (n)<<5 | (d))

#define fadd(d, n, m)    ENCODE(0x4E60D400, d, n, m)
#define fsub(d, n, m)    ENCODE(0x4EE0D400, d, n, m)
#define fmul(d, n, m)    ENCODE(0x6E60DC00, d, n, m)
#define fdiv(d, n, m)    ENCODE(0x6E60FC00, d, n, m)
#define fmla(d, n, m)    ENCODE(0x4E60CC00, d, n, m) // d += n*m
#define fmls(d, n, m)    ENCODE(0x4EE0CC00, d, n, m) // d -= n*m
#define fmax(d, n, m)    ENCODE(0x4E60F400, d, n, m) // NaN if either is
#define fmin(d, n, m)    ENCODE(0x4EE0F400, d, n, m)
#define fmaxnm(d, n, m)  ENCODE(0x4E60C400, d, n, m) // the other if one is NaN
#define faddp(d, n, m)   ENCODE(0x6E60D400, d, n, m) // n[0]+n[1], m[0]+m[1]
#define fmaxnmp(d, n, m) ENCODE(0x6E60C400, d, n, m)
#define fminp(d, n, m)   ENCODE(0x6EE0F400, d, n, m)
#define facge(d, n, m)   ENCODE(0x6E60EC00, d, n, m) // all ones where |n| ≥ |m|
#define fsqrt(d, n)      ENCODE(0x6EE1F800, d, n, 0)
#define scvtf(d, n)      ENCODE(0x4E61D800, d, n, 0) // from int64

// These take lane i of m for both lanes.
#define fmul_lane(d, n, m, i) ENCODE(0x4FC09000 | (i)<<11, d, n, m)
#define fmla_lane(d, n, m, i) ENCODE(0x4FC01000 | (i)<<11, d, n, m)
#define fmls_lane(d, n, m, i) ENCODE(0x4FC05000 | (i)<<11, d, n, m)
#define dup(d, m, i)          ENCODE(0x4E080400 | (i)<<20, d, m, 0)

#define zip1(d, n, m) ENCODE(0x4EC03800, d, n, m) // n[0], m[0]
#define zip2(d, n, m) ENCODE(0x4EC07800, d, n, m) // n[1], m[1]
#define ext(d, n, m)  ENCODE(0x6E004000, d, n, m) // n[1], m[0]
#define mov(d, n)     ENCODE(0x4EA01C00, d, n, n)
#define zero(d)       ENCODE(0x6F00E400, d, 0, 0)

// On 64-bit integers.
#define and(d, n, m)      ENCODE(0x4E201C00, d, n, m)
#define sub(d, n, m)      ENCODE(0x6EE08400, d, n, m)
#define shl(d, n, bits)   ENCODE(0x4F405400, d, n, bits)
#define ushr(d, n, bits)  ENCODE(0x6F000400, d, n, 128-(bits))

// These widen the lower (0) or upper (1) half of the 16-bit or 32-bit integers of n.
#define sxtl16(d, n, half) ENCODE(0x0F10A400 | (half)<<30, d, n, 0)
#define sxtl32(d, n, half) ENCODE(0x0F20A400 | (half)<<30, d, n, 0)

// Loads and stores. at is an offset in bytes, not negative, and a multiple of the
// size of one register. The pairs move registers t and t+1.
#define ldr(t, base, at)   ENCODE(0x3DC00000 | ((at)/16)<<10, t, base, 0)
#define str(t, base, at)   ENCODE(0x3D800000 | ((at)/16)<<10, t, base, 0)
#define ldp(t, base, at)   ENCODE(0xAD400000 | ((at)/16)<<15 | ((t)+1)<<10, t, base, 0)
#define stp(t, base, at)   ENCODE(0xAD000000 | ((at)/16)<<15 | ((t)+1)<<10, t, base, 0)
#define ldr_d(t, base, at) ENCODE(0xFD400000 | ((at)/8)<<10, t, base, 0) // lane 0 alone

// The offset is in a register.
#define ldr_x(t, base, index)   ENCODE(0x3CE06800, t, base, index)
#define str_x(t, base, index)   ENCODE(0x3CA06800, t, base, index)
#define ldr_d_x(t, base, index) ENCODE(0xFC606800, t, base, index)

// Eight values in the four registers from t.
#define LOAD4(t, base, at)  ldp(t, base, at); ldp((t)+2, base, (at)+32)
#define STORE4(t, base, at) stp(t, base, at); stp((t)+2, base, (at)+32)

// These repeat an instruction over four registers: stepping all its operands, all but
// the last, or all but a last one that is a lane.
#define EACH4(op, d, n, m)        op(d, n, m); op((d)+1, (n)+1, (m)+1); op((d)+2, (n)+2, (m)+2); op((d)+3, (n)+3, (m)+3)
#define WITH4(op, d, n, m)        op(d, n, m); op((d)+1, (n)+1, m); op((d)+2, (n)+2, m); op((d)+3, (n)+3, m)
#define LANE4(op, d, n, m, i)     op(d, n, m, i); op((d)+1, (n)+1, m, i); op((d)+2, (n)+2, m, i); op((d)+3, (n)+3, m, i)
#define ZERO4(d)                  zero(d); zero((d)+1); zero((d)+2); zero((d)+3)

// FOLD4 combines the four registers from d into d.
#define FOLD4(op, d) op(d, d, (d)+1); op((d)+2, (d)+2, (d)+3); op(d, d, (d)+2)

// BROADCAST fills register d, which is also named as f, with a float64 in memory.
#define BROADCAST(from, f, d) FMOVD from, f; dup(d, d, 0)

// NEXT_BLOCK moves the position i on by size, or to last if that is nearer, so that
// the final block overlaps the one before. It falls through once last has been done.
#define NEXT_BLOCK(i, last, size, loop) \
	CMP  last, i;        \
	BEQ  5(PC);          \
	ADD  $size, i;       \
	CMP  last, i;        \
	CSEL GT, last, i, i; \
	B    loop
