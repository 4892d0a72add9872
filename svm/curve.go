package svm

import "math"

// A curve turns an output into the probability of the later group of its pair.
type curve struct {
	Slope     float64 `json:"slope"`
	Intercept float64 `json:"intercept"`
}

func (c curve) at(out float64) float64 { return 1 / (1 + math.Exp(-(c.Slope*out + c.Intercept))) }

// fitCurve fits Platt's sigmoid to the outputs for the earlier and the later
// group, by Newton's method with backtracking. His targets stop short of 0 and 1,
// so the slope is finite even if the groups are apart.
//
// The curve never falls. If the outputs point the wrong way, which is chance or
// the bias of cross-validation, it is flat at the share of the later group.
func fitCurve(outputs [2][]float64) curve {
	const (
		maxSteps  = 100
		tolerance = 1e-12 // on the loss that a full step expects to save
		ridge     = 1e-12
	)
	n0, n1 := float64(len(outputs[0])), float64(len(outputs[1]))
	targets := [2]float64{1 / (n0 + 2), (n1 + 1) / (n1 + 2)}
	each := func(f func(out, target float64)) {
		for side, values := range outputs {
			for _, out := range values {
				f(out, targets[side])
			}
		}
	}
	loss := func(c curve) (sum float64) {
		each(func(out, target float64) {
			z := c.Slope*out + c.Intercept
			sum += max(z, 0) + math.Log1p(math.Exp(-math.Abs(z))) - target*z
		})
		return sum
	}

	flat := curve{Intercept: math.Log((n1 + 1) / (n0 + 1))}
	c, current := flat, loss(flat)
	for range maxSteps {
		gs, gi, hss, hsi, hii := 0.0, 0.0, ridge, 0.0, ridge
		each(func(out, target float64) {
			p := c.at(out)
			w := p * (1 - p)
			gs, gi = gs+(p-target)*out, gi+(p-target)
			hss, hsi, hii = hss+w*out*out, hsi+w*out, hii+w
		})
		det := hss*hii - hsi*hsi
		ds, di := (hsi*gi-hii*gs)/det, (hsi*gs-hss*gi)/det
		saving, before := -(gs*ds + gi*di), current
		for step := 1.0; saving > tolerance && step > 1e-10; step /= 2 {
			next := curve{c.Slope + step*ds, c.Intercept + step*di}
			if l := loss(next); l < current-1e-4*step*saving {
				c, current = next, l
				break
			}
		}
		if current == before {
			break
		}
	}
	if c.Slope < 0 {
		return flat
	}
	return c
}
