//go:build !amd64 || noasm

package vec

func panelDots(dst, panels, x []float64) { panelDotsGo(dst, panels, x) }

func panelDistances(dst, panels, x []float64) { panelDistancesGo(dst, panels, x) }
