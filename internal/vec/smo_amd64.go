//go:build !noasm

package vec

import "math"

// smoConstants begins with the first eight indices, which the assembly keeps as
// floating-point numbers.
//
//nolint:unused // Only the assembly reads it.
var smoConstants = [...]float64{0, 1, 2, 3, 4, 5, 6, 7, 8, -1, math.Inf(-1), math.Inf(1), MinCurvature}

func smoUpdate(g, up, ki, kj []float64, step float64) int {
	switch active {
	case avx512:
		return smoUpdateAVX512(g, up, ki, kj, step)
	case avx2:
		return smoUpdateAVX2(g, up, ki, kj, step)
	}
	return smoUpdateGo(g, up, ki, kj, step)
}

func smoPartner(g, down, diag, ki []float64, top, kii float64) (int, float64) {
	switch active {
	case avx512:
		return smoPartnerAVX512(g, down, diag, ki, top, kii)
	case avx2:
		return smoPartnerAVX2(g, down, diag, ki, top, kii)
	}
	return smoPartnerGo(g, down, diag, ki, top, kii)
}

//go:noescape
func smoUpdateAVX2(g, up, ki, kj []float64, step float64) int

//go:noescape
func smoUpdateAVX512(g, up, ki, kj []float64, step float64) int

//go:noescape
func smoPartnerAVX2(g, down, diag, ki []float64, top, kii float64) (j int, gap float64)

//go:noescape
func smoPartnerAVX512(g, down, diag, ki []float64, top, kii float64) (j int, gap float64)
