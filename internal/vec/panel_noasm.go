//go:build !(amd64 || arm64) || noasm

package vec

func panelDots(dst, panels, x []float64) { panelDotsGo(dst, panels, x) }

func panelDistances(dst, panels, x []float64) { panelDistancesGo(dst, panels, x) }

func panelDotsBlock(dst *[PanelRows][]float64, panels []float64, x *[PanelRows][]float64) {
	panelDotsBlockGo(dst, panels, x)
}
