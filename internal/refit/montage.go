package main

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/vigil/vigil/internal/evidence"
)

// remontage gives c another reference and fewer leads, as other headsets have.
func remontage(r chance, c *clip) {
	if c.lead("O1") == nil || c.lead("C3") == nil || c.lead("Fp1") == nil {
		if r.happens(0.25) {
			c.keep(func(i int) bool { return i == 0 || r.happens(0.5) })
		}
		return
	}
	switch u := r.Float64(); {
	case u < 0.1: // a Muse
		c.subtract(1, c.lead("Fp1"), c.lead("Fp2"))
		c.x, c.labels = [][]float64{c.lead("P7"), c.lead("Fp1"), c.lead("Fp2"), c.lead("P8")}, []string{"TP9", "AF7", "AF8", "TP10"}
		floats.AddScaled(c.x[1], -0.15, c.x[0])
		floats.AddScaled(c.x[2], -0.15, c.x[3])
		return
	case u < 0.15: // a bipolar pair
		c.subtract(1, c.lead(pick(r, "P8", "C4")))
		c.x, c.labels = [][]float64{c.lead("O2")}, []string{"Pz-Oz"}
		return
	case u < 0.3:
		c.subtract(r.between(0.6, 0.9), c.lead(pick(r, "C3", "P7", "P8")), c.lead(pick(r, "C3", "C4", "P7")))
	case u < 0.42:
		c.subtract(r.between(0.4, 1), c.x...)
	}
	const o, p, ce, f = evidence.Occipital, evidence.Parietal, evidence.Central, evidence.Frontal
	sites, single := c.sites(), false
	regions := pick(r, [][]evidence.Region{
		{o, p, ce, f}, {o, p, ce, f}, {o, p, ce, f}, {o, p, ce, f}, {o, p, f}, {o, p, f}, {o, p, f}, {o, f}, {o, f},
		{o}, {o}, {o}, {o}, {f}, {ce}, {p}, {p, ce, f}, {o, ce},
	}...)
	if len(regions) < 3 {
		single = r.happens(0.35)
	}
	last := evidence.Region(255)
	c.keep(func(i int) bool {
		again := sites[i].Region == last
		last = sites[i].Region
		return slices.Contains(regions, last) && (!single || !again)
	})
}

// subtract takes a share of the mean of some leads from all of them.
func (c *clip) subtract(share float64, leads ...[]float64) {
	mean := make([]float64, c.len())
	for _, x := range leads {
		floats.AddScaled(mean, share/float64(len(leads)), x)
	}
	for _, x := range c.x {
		floats.Sub(x, mean)
	}
}

func (c *clip) keep(wanted func(i int) bool) {
	var (
		labels []string
		leads  [][]float64
	)
	for i, x := range c.x {
		if wanted(i) {
			labels, leads = append(labels, c.labels[i]), append(leads, x)
		}
	}
	c.labels, c.x = labels, leads
}

// spread makes several leads of the one that c has. Each adds to it the signal of some
// seconds before, when the state was as a rule the same.
func spread(r chance, c *clip) {
	x := c.x[0]
	c.labels, c.x = pick(r, [][]string{
		{"O2"}, {"C3"}, {"Fp1"}, {"O1", "O2"}, {"O2", "Fp1"}, {"Fp1", "Fp2", "O1", "O2"}, {"TP9", "AF7", "AF8", "TP10"}, {"Fp1", "C3", "P7", "O1", "O2"},
	}...), nil
	own := r.between(0.4, 1)
	for i := range c.labels {
		y, lag := slices.Clone(x), (i+1)*2*rate
		if len(c.labels) > 1 {
			floats.AddScaled(y[lag:], own, x[:len(x)-lag])
		}
		c.x = append(c.x, y)
	}
}
