package ica_test

import (
	"context"
	"fmt"
	"log"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/vigil/vigil/features/ica"
)

func Example() {
	// A minute of Fp1 and O2 at 128 Hz: alpha, and a blink every three seconds.
	x := mat.NewDense(60*128, 2, nil)
	for i := range 60 * 128 {
		t := float64(i) / 128
		alpha := math.Sin(2 * math.Pi * 10 * t)
		blink := math.Exp(-math.Pow((math.Mod(t, 3)-1.5)/0.1, 2))
		x.SetRow(i, []float64{200*blink + 5*alpha, 20*blink + 30*alpha})
	}

	model, err := ica.Fit(context.Background(), x, ica.Settings{})
	if err != nil {
		log.Fatal(err)
	}
	blink, err := model.Blink(0)
	if err != nil {
		log.Fatal(err)
	}
	model, err = model.Without(blink)
	if err != nil {
		log.Fatal(err)
	}

	// What stays at the top of a blink is the mean of each channel.
	sample := []float64{200, 20}
	fmt.Printf("%.0f µV\n", model.Clean(sample, sample))
	// Output: [12 1] µV
}
