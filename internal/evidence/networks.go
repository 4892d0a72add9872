package evidence

import (
	"fmt"
	"slices"

	"github.com/vigil/vigil/mlp"
	"github.com/vigil/vigil/regress"
)

// Networks are what was fitted. They are immutable.
type Networks struct {
	Credits []string `json:"credits"` // for the recordings

	Slowing *mlp.Classifier     `json:"slowing"`
	Closure *mlp.Classifier     `json:"closure"`
	Lids    *mlp.Classifier     `json:"lids"`
	Fusion  *mlp.Classifier     `json:"fusion"`
	Sleep   *regress.Classifier `json:"sleep"`
}

// Check reports whether networks that were read from a file suit the features.
func (n *Networks) Check() error {
	for _, c := range []struct {
		name     string
		net      *mlp.Classifier
		features int
		classes  []int
	}{
		{"closure", n.Closure, ClosureSize, []int{Open, Closed}},
		{"slowing", n.Slowing, RowSize, []int{Open, Closed}},
		{"lids", n.Lids, EdgeSize, []int{NoMovement, BlinkEdge, StepEdge}},
		{"fusion", n.Fusion, FusionSize, []int{Open, Closed}},
	} {
		if c.net == nil || c.net.Features() != c.features || !slices.Equal(c.net.Classes(), c.classes) {
			return fmt.Errorf("the network of the %s does not have %d inputs and %d classes", c.name, c.features, len(c.classes))
		}
	}
	if n.Sleep == nil || n.Sleep.Features() != SleepSize || len(n.Sleep.Classes()) != 2 {
		return fmt.Errorf("the regression for sleep does not have %d inputs and 2 classes", SleepSize)
	}
	return nil
}
