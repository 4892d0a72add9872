package evidence

import (
	"slices"

	"github.com/vigil/vigil/internal/rhythm"
	"github.com/vigil/vigil/internal/vec"
)

// A derivation is the mean of some leads, less a multiple of the mean of each of some
// groups of others.
type derivation struct {
	region  Region
	leads   []int
	against [][]int

	// The multiples are one, but in a residual. There they are those of least squares outside
	// alpha, which cancel the background that the leads share and leave what is local.
	weights [Frontal]float64
	gram    [Frontal][Frontal + 1]float64 // running products of the groups, and last with the leads
	seen    int
}

// derive returns the derivations that the sites allow.
func derive(sites []Site) []derivation {
	var groups [][]int
	for r := range Frontal + 1 {
		var group []int
		for i, s := range sites {
			if s.Region == r {
				group = append(group, i)
			}
		}
		if group != nil {
			groups = append(groups, group)
		}
	}
	rear := groups[0][:min(2, len(groups[0]))]
	if sites[rear[0]].Region == Frontal {
		return nil
	}
	var derived []derivation
	if len(rear) == 2 {
		derived = append(derived, derivation{region: lateral, leads: rear[:1], against: [][]int{rear[1:]}})
	}
	if len(groups) > 1 {
		derived = append(derived, derivation{region: bipolar, leads: rear, against: groups[1:2]})
		for i := range rear {
			derived = append(derived, derivation{region: residual, leads: rear[i : i+1], against: groups[1:]})
		}
	}
	return derived
}

func (d *derivation) reset() { *d = derivation{region: d.region, leads: d.leads, against: d.against} }

// A mixer holds the spectra from which that of a derivation is made.
type mixer struct {
	own, out []float64
	groups   [Frontal][]float64
}

func newMixer(spectrum []float64) mixer {
	m := mixer{own: slices.Clone(spectrum), out: slices.Clone(spectrum)}
	for i := range m.groups {
		m.groups[i] = slices.Clone(spectrum)
	}
	return m
}

// mean stores that of the spectra of some leads, if they are all good.
func mean(dst []float64, s *rhythm.Spectra, leads []int) bool {
	clear(dst)
	for _, i := range leads {
		if !s.Good(i) {
			return false
		}
		vec.AddScaled(dst, 1/float64(len(leads)), s.Bins(i))
	}
	return true
}

// mix stores the spectrum of d in m.out, if its leads are all good. Bridged is whether next to
// nothing is left, as of electrodes that gel or sweat has joined.
func (m *mixer) mix(d *derivation, s *rhythm.Spectra) (good, bridged bool) {
	good = mean(m.own, s, d.leads)
	for g, leads := range d.against {
		good = good && mean(m.groups[g], s, leads)
	}
	if !good {
		return false, false
	}
	if d.region == residual {
		m.regress(d)
	} else {
		d.weights[0] = 1
	}
	copy(m.out, m.own)
	for g := range d.against {
		vec.AddScaled(m.out, -d.weights[g], m.groups[g])
	}
	const least = 1e-3
	bridged = vec.Dot(m.out, m.out) < least*vec.Dot(m.own, m.own)
	return !bridged, bridged
}

// regress updates the weights of a residual.
func (m *mixer) regress(d *derivation) {
	const (
		memory = 30   // seconds
		ridge  = 1.02 // which keeps groups that are much alike from fighting
		sweeps = 3    // of Gauss-Seidel, from the last step's weights
	)
	beside := func(x, y []float64) float64 {
		return vec.Dot(x[2*3:2*8], y[2*3:2*8]) + vec.Dot(x[2*13:2*20], y[2*13:2*20])
	}
	// Every step counts alike, so that an artefact does not take over.
	n, total := len(d.against), beside(m.own, m.own)+1e-9
	for g := range n {
		total += beside(m.groups[g], m.groups[g])
	}
	d.seen++
	for g := range n {
		for h := range g + 1 {
			follow(&d.gram[g][h], beside(m.groups[g], m.groups[h])/total, d.seen, memory)
			d.gram[h][g] = d.gram[g][h]
		}
		follow(&d.gram[g][Frontal], beside(m.groups[g], m.own)/total, d.seen, memory)
	}
	for range sweeps {
		for g := range n {
			d.weights[g] = 0
			d.weights[g] = (d.gram[g][Frontal] - vec.Dot(d.gram[g][:n], d.weights[:n])) / (ridge*d.gram[g][g] + 1e-9)
		}
	}
}
