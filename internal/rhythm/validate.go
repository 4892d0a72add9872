package rhythm

import (
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/vigil/vigil/detect/eval"
)

// Validate scales down the evidence of each LDA of m, which was fitted to e, to match
// its separation in two-fold cross-validation. It returns the best held-out
// separation, in standard deviations.
//
// Each state's steps are cut in halves by time. A discriminant is fitted to the
// first halves and tried on the second, and the other way round.
func (e *Examples) Validate(m *Model) float64 {
	var best float64
	for i, d := range m.Leads {
		if d == nil {
			continue
		}
		rows := slices.Collect(slices.Chunk(e.rows[i], Bands))
		best = max(best, d.validate(e.closures[i], func(train []int) func(int) float64 {
			half, err := FitLead(mat.NewDense(len(train), Bands, slices.Concat(eval.Pick(rows, train)...)), eval.Pick(e.closures[i], train))
			if err != nil {
				return nil
			}
			return func(step int) float64 { return half.uncorrected(rows[step]) }
		}))
	}
	if m.Spatial != nil {
		row := make([]float64, len(m.Spatial.Filters))
		best = max(best, m.Spatial.validate(e.frameClosures, func(train []int) func(int) float64 {
			half, err := fitSpatial(eval.Pick(e.frames, train), eval.Pick(e.frameClosures, train))
			if err != nil {
				return nil
			}
			return func(step int) float64 { return half.uncorrected(half.features(row, e.frames[step])) }
		}))
	}
	return best
}

// validate does the work of Validate for one discriminant. Fit returns the estimate
// for any step after training on the given ones, or nil if it cannot.
func (d *Discriminant) validate(closures []float64, fit func(train []int) func(step int) float64) float64 {
	var halves [2][]int
	for _, closed := range []bool{false, true} {
		var steps []int
		for i, c := range closures {
			if c >= ClosedFrom == closed {
				steps = append(steps, i)
			}
		}
		// Steps either side of the cut share signal, and are left out.
		const overlap = 2
		halves[0] = append(halves[0], steps[:len(steps)/2-overlap]...)
		halves[1] = append(halves[1], steps[len(steps)/2+overlap:]...)
	}
	var separation float64
	for i, test := range halves {
		if estimate := fit(halves[1-i]); estimate != nil {
			estimates := make([]float64, len(test))
			for j, step := range test {
				estimates[j] = estimate(step)
			}
			separation += FitScale(estimates, eval.Pick(closures, test)).Separation / 2
		}
	}
	separation = max(0, separation)
	// A fit to half the steps does worse than one to all of them would.
	const halfDataCorrection = 1.25
	if factor := halfDataCorrection * separation / d.Separation; factor < 1 {
		d.Slope, d.Separation = d.Slope*factor, d.Separation*factor
	}
	return separation
}
