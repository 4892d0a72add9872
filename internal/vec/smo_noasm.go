//go:build !(amd64 || arm64) || noasm

package vec

func smoUpdate(g, up, ki, kj []float64, step float64) int { return smoUpdateGo(g, up, ki, kj, step) }

func smoPartner(g, down, diag, ki []float64, top, kii float64) (int, float64) {
	return smoPartnerGo(g, down, diag, ki, top, kii)
}
