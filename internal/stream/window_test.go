package stream

import (
	"testing"

	"github.com/stretchr/testify/require"
)

func TestWindow(t *testing.T) {
	w, all := NewWindow(5), make([]float64, 5)
	for n := range 12 {
		w.Push(ramp(n)...)
		all = append(all, ramp(n)...)
		require.Equal(t, all[len(all)-5:], w.Samples())
	}
	w.Reset()
	require.Equal(t, make([]float64, 5), w.Samples())
}

func ramp(n int) []float64 {
	x := make([]float64, n)
	for i := range x {
		x[i] = float64(i)
	}
	return x
}
