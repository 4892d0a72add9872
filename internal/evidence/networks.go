package evidence

import (
	"fmt"
	"slices"

	"github.com/vigil/vigil/internal/recurrent"
	"github.com/vigil/vigil/mlp"
	"github.com/vigil/vigil/regress"
)

// Networks are what was fitted. They are immutable.
type Networks struct {
	Credits []string `json:"credits"` // for the recordings

	Closure Ensemble             `json:"closure"`
	Slowing Ensemble             `json:"slowing"`
	Lids    Ensemble             `json:"lids"`
	Fusion  []*recurrent.Network `json:"fusion"`
	Sleep   *regress.Classifier  `json:"sleep"`
}

// An Ensemble is networks that were fitted to different draws of the same data. On signal unlike
// any of that, each errs in its own way, and their mean errs less.
type Ensemble []*mlp.Classifier

const maxMembers = 16

// logOdds returns the members' mean log odds of the second of two classes.
func (e Ensemble) logOdds(x []float64) (mean float64) {
	var p [2]float64
	for _, net := range e {
		mean += logOdds(net.Probabilities(p[:], x)[1]) / float64(len(e))
	}
	return mean
}

// Check reports whether networks that were read from a file suit the features.
func (n *Networks) Check() error {
	for _, c := range []struct {
		name     string
		members  Ensemble
		features int
		classes  []int
	}{
		{"closure", n.Closure, ClosureSize, []int{Open, Closed}},
		{"slowing", n.Slowing, RowSize, []int{Open, Closed}},
		{"lids", n.Lids, EdgeSize, []int{NoMovement, BlinkEdge, StepEdge}},
	} {
		if len(c.members) == 0 || len(c.members) > maxMembers || slices.ContainsFunc(c.members, func(net *mlp.Classifier) bool {
			return net == nil || net.Features() != c.features || !slices.Equal(net.Classes(), c.classes)
		}) {
			return fmt.Errorf("there are not 1 to %d networks of the %s, each with %d inputs and %d classes", maxMembers, c.name, c.features, len(c.classes))
		}
	}
	if len(n.Fusion) == 0 || len(n.Fusion) > maxMembers || slices.ContainsFunc(n.Fusion, func(net *recurrent.Network) bool {
		return net == nil || net.Inputs != FusionSize
	}) {
		return fmt.Errorf("there are not 1 to %d networks of the fusion, each with %d inputs", maxMembers, FusionSize)
	}
	for i, net := range n.Fusion {
		if err := net.Check(); err != nil {
			return fmt.Errorf("network %d of the fusion: %w", i+1, err)
		}
	}
	if n.Sleep == nil || n.Sleep.Features() != SleepSize || len(n.Sleep.Classes()) != 2 {
		return fmt.Errorf("the regression for sleep does not have %d inputs and 2 classes", SleepSize)
	}
	return nil
}
