//go:build !noasm

package vec

// exp2Constants is in the order that the assembly expects.
//
//nolint:unused // Only the assembly reads it.
var exp2Constants = [...]float64{exp2Least, exp2Rounder, 1}

// With AVX-512, n is a multiple of 1/16 and r at most 1/32, so q needs six nodes.
// exp2Sixteenths holds 2 to the powers 0 to 15/16, the coefficients of that q, an n
// that underflows to zero, and the rounder that leaves 16n in the lowest bits.
//
//nolint:unused // Only the assembly reads it.
var exp2Sixteenths = [...]float64{
	1.0, 1.0442737824274138, 1.0905077326652577, 1.1387886347566916,
	1.189207115002721, 1.241857812073484, 1.2968395546510096, 1.3542555469368927,
	1.4142135623730951, 1.4768261459394993, 1.5422108254079407, 1.6104903319492543,
	1.681792830507429, 1.7562521603732995, 1.8340080864093424, 1.9152065613971474,
	0.00015403723980749256, 0.0013333781576784268, 0.009618129106919537,
	0.0555041086566393, 0.24022650695910075, 0.6931471805599457,
	-1100, 3 << 47,
}

func powersOfTwo(x []float64, shift float64) {
	switch active {
	case avx512:
		powersOfTwoAVX512(x, shift)
	case avx2:
		powersOfTwoAVX2(x, shift)
	default:
		powersOfTwoGo(x, shift)
	}
}

//go:noescape
func powersOfTwoAVX2(x []float64, shift float64)

//go:noescape
func powersOfTwoAVX512(x []float64, shift float64)
