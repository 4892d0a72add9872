package csp_test

import (
	"fmt"
	"log"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/vigil/vigil/features/csp"
)

// Two sensors on a machine feel the same loud motor. A worn bearing adds a faint
// rattle, most of it to the first. CSP cancels the motor.
func Example() {
	record := func(rattle float64) mat.Matrix {
		x := mat.NewDense(200, 2, nil)
		for i := range 200 {
			motor, bearing := 50*math.Sin(0.3*float64(i)), rattle*math.Sin(1.7*float64(i))
			x.SetRow(i, []float64{motor + bearing, motor + 0.2*bearing})
		}
		return x
	}
	model, err := csp.Fit([]mat.Matrix{record(1), record(3)}, []int{0, 1}, csp.Settings{})
	if err != nil {
		log.Fatal(err)
	}
	pattern := model.Patterns()[1]
	fmt.Printf("the worn machine's share of each filter's variance: %.2f\n", model.Eigenvalues())
	fmt.Printf("the second sensor feels %.1f of the rattle\n", pattern[1]/pattern[0])
	fmt.Printf("features of a sound machine: %.1f\n", model.LogVariance(nil, record(1.1)))
	fmt.Printf("features of a worn machine: %.1f\n", model.LogVariance(nil, record(2.8)))
	// Output:
	// the worn machine's share of each filter's variance: [0.50 0.90]
	// the second sensor feels 0.2 of the rattle
	// features of a sound machine: [-0.7 -2.1]
	// features of a worn machine: [-0.7 -0.2]
}
