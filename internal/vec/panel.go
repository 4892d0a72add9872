package vec

// PanelWidth is the number of vectors in a panel. A panel stores them feature
// by feature, so that one vector can be compared with all of them at once, with
// no sums across lanes.
const PanelWidth = 32

// PanelCount returns n rounded up to a whole number of panels.
func PanelCount(n int) int { return (n + PanelWidth - 1) / PanelWidth * PanelWidth }

// PanelSet stores x as vector i of panels, which hold vectors of len(x) values.
func PanelSet(panels []float64, i int, x []float64) {
	panels = panels[i/PanelWidth*PanelWidth*len(x)+i%PanelWidth:]
	for j, v := range x {
		panels[j*PanelWidth] = v
	}
}

// PanelDots stores in dst[i] the dot product of x with vector i of panels. The
// result for a vector does not depend on its position. It panics unless dst
// covers whole panels, x is not empty and len(panels) is len(dst)*len(x).
func PanelDots(dst, panels, x []float64) {
	checkPanels(dst, panels, x)
	panelDots(dst, panels, x)
}

// PanelRows is the number of vectors that PanelDotsBlock takes at once.
const PanelRows = 4

// PanelDotsBlock is
//
//	for r := range PanelRows {
//		PanelDots(dst[r], panels, x[r])
//	}
//
// to the last bit. It reads the panels once, and so is bound by arithmetic where
// PanelDots is bound by memory. Rows of dst may be the same if those of x are.
func PanelDotsBlock(dst *[PanelRows][]float64, panels []float64, x *[PanelRows][]float64) {
	for r := range PanelRows {
		if checkPanels(dst[r], panels, x[r]); len(x[r]) != len(x[0]) {
			panic(badLength)
		}
	}
	panelDotsBlock(dst, panels, x)
}

// PanelDistances is like PanelDots, for the squared Euclidean distance. It sums
// squared differences, so a large common offset costs no accuracy.
func PanelDistances(dst, panels, x []float64) {
	checkPanels(dst, panels, x)
	panelDistances(dst, panels, x)
}

func checkPanels(dst, panels, x []float64) {
	if len(dst)%PanelWidth != 0 || len(x) == 0 || len(panels) != len(dst)*len(x) {
		panic(badLength)
	}
}

func panelDotsGo(dst, panels, x []float64) {
	for i := 0; i < len(dst); i += 4 {
		p := panels[i/PanelWidth*PanelWidth*len(x)+i%PanelWidth:]
		var s0, s1, s2, s3 float64
		for j, v := range x {
			q := p[j*PanelWidth : j*PanelWidth+4]
			s0 += v * q[0]
			s1 += v * q[1]
			s2 += v * q[2]
			s3 += v * q[3]
		}
		dst[i], dst[i+1], dst[i+2], dst[i+3] = s0, s1, s2, s3
	}
}

func panelDotsBlockGo(dst *[PanelRows][]float64, panels []float64, x *[PanelRows][]float64) {
	size := PanelWidth * len(x[0])
	for i := 0; i < len(dst[0]); i, panels = i+PanelWidth, panels[size:] {
		for r := range PanelRows {
			panelDotsGo(dst[r][i:i+PanelWidth], panels[:size], x[r])
		}
	}
}

func panelDistancesGo(dst, panels, x []float64) {
	for i := 0; i < len(dst); i += 4 {
		p := panels[i/PanelWidth*PanelWidth*len(x)+i%PanelWidth:]
		var s0, s1, s2, s3 float64
		for j, v := range x {
			q := p[j*PanelWidth : j*PanelWidth+4]
			d0, d1, d2, d3 := q[0]-v, q[1]-v, q[2]-v, q[3]-v
			s0 += d0 * d0
			s1 += d1 * d1
			s2 += d2 * d2
			s3 += d3 * d3
		}
		dst[i], dst[i+1], dst[i+2], dst[i+3] = s0, s1, s2, s3
	}
}
