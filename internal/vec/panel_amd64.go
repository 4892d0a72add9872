//go:build !noasm

package vec

func panelDots(dst, panels, x []float64) {
	switch active {
	case avx512:
		panelDotsAVX512(dst, panels, x)
	case avx2:
		panelDotsAVX2(dst, panels, x)
	default:
		panelDotsGo(dst, panels, x)
	}
}

func panelDotsBlock(dst *[PanelRows][]float64, panels []float64, x *[PanelRows][]float64) {
	switch active {
	case avx512:
		panelDotsBlockAVX512(dst, panels, x)
	case avx2:
		panelDotsBlockAVX2(dst, panels, x)
	default:
		panelDotsBlockGo(dst, panels, x)
	}
}

func panelDistances(dst, panels, x []float64) {
	switch active {
	case avx512:
		panelDistancesAVX512(dst, panels, x)
	case avx2:
		panelDistancesAVX2(dst, panels, x)
	default:
		panelDistancesGo(dst, panels, x)
	}
}

//go:noescape
func panelDotsAVX2(dst, panels, x []float64)

//go:noescape
func panelDotsAVX512(dst, panels, x []float64)

//go:noescape
func panelDistancesAVX2(dst, panels, x []float64)

//go:noescape
func panelDistancesAVX512(dst, panels, x []float64)

//go:noescape
func panelDotsBlockAVX2(dst *[PanelRows][]float64, panels []float64, x *[PanelRows][]float64)

//go:noescape
func panelDotsBlockAVX512(dst *[PanelRows][]float64, panels []float64, x *[PanelRows][]float64)
