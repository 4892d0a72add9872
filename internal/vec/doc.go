// Package vec holds the loops that vigil spends its time in.
//
// Each kernel is documented by the loop it equals, and has a portable twin whose
// name ends in Go. On amd64 an assembly version is chosen at run time from what the
// processor offers, and on arm64 there is one for NEON; the noasm build tag leaves
// them out. Fused multiply-add and the order of summation change the last bits, so
// the paths agree within rounding rather than exactly. On one path, a result never
// depends on the alignment of its arguments.
//
// In a family of kernels, name.go has the exported functions, which check lengths,
// and the twins; name_amd64.go and name_arm64.go dispatch; the .s files are the
// assembly; name_noasm.go calls the twins.
//
// Tests and benchmarks take every path that the processor supports. Any program
// can be held to AVX2 with GODEBUG=cpu.avx512f=off. The command in mca estimates
// the speed of NEON without an ARM processor.
package vec

// A level is a set of instructions that kernels may use.
type level int

const portable level = 0

func (l level) String() string { return levelNames[l] }

// active is the level in use. Only tests change it.
var active = supported()

// Path names the widest instructions in use: "portable", "AVX2", "AVX-512" or
// "NEON".
func Path() string { return active.String() }

// Vectorized reports whether the kernels are anything but their portable twins.
func Vectorized() bool { return active != portable }

const badLength = "vec: slice lengths do not match"
