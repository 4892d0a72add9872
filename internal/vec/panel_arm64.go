//go:build !noasm

package vec

func panelDots(dst, panels, x []float64) {
	if active == neon {
		panelDotsNEON(dst, panels, x)
		return
	}
	panelDotsGo(dst, panels, x)
}

func panelDotsBlock(dst *[PanelRows][]float64, panels []float64, x *[PanelRows][]float64) {
	if active == neon {
		panelDotsBlockNEON(dst, panels, x)
		return
	}
	panelDotsBlockGo(dst, panels, x)
}

func panelDistances(dst, panels, x []float64) {
	if active == neon {
		panelDistancesNEON(dst, panels, x)
		return
	}
	panelDistancesGo(dst, panels, x)
}

//go:noescape
func panelDotsNEON(dst, panels, x []float64)

//go:noescape
func panelDistancesNEON(dst, panels, x []float64)

//go:noescape
func panelDotsBlockNEON(dst *[PanelRows][]float64, panels []float64, x *[PanelRows][]float64)
