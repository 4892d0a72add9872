package snapshot

import (
	"reflect"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

type (
	design struct{ taps []float64 }
	node   struct {
		on      bool
		count   int
		small   uint8
		level   float32
		phase   complex128
		reason  string
		queue   []float64
		pair    [2]int
		self    *node
		design  *design
		wrapped any
	}
)

var codec = Codec{Skip: []reflect.Type{reflect.TypeFor[*design]()}}

func fresh() *node {
	n := &node{queue: make([]float64, 0, 2), design: &design{taps: []float64{1}}, wrapped: new(int)}
	n.self = n
	return n
}

func used() *node {
	n := fresh()
	n.on, n.count, n.small, n.level, n.phase, n.reason = true, -3, 200, 0.5, 1+2i, "flat"
	n.queue, n.pair, n.wrapped = append(n.queue, 1, 2, 3), [2]int{4, 5}, new(6)
	return n
}

func TestRoundTrip(t *testing.T) {
	saved, restored := used(), fresh()
	saved.design.taps[0] = 9
	require.NoError(t, codec.Restore(restored, codec.Append(nil, saved)))
	require.Equal(t, used(), restored, "all but the design, which is skipped")
}

func TestRefusesAnotherShape(t *testing.T) {
	data := codec.Append(nil, used())
	for n := range data {
		require.Error(t, codec.Restore(fresh(), data[:n]), n)
	}
	require.Error(t, codec.Restore(fresh(), append(data, 0)))
	require.Error(t, codec.Restore(new(node), data))
}

func TestLayoutNamesTheFields(t *testing.T) {
	var b strings.Builder
	codec.Layout(&b, fresh())
	require.Contains(t, b.String(), "queue []float64")
	require.NotContains(t, b.String(), "taps")
}

func FuzzRestore(f *testing.F) {
	f.Add(codec.Append(nil, used()))
	f.Fuzz(func(t *testing.T, data []byte) {
		if n := fresh(); codec.Restore(n, data) == nil {
			require.NoError(t, codec.Restore(fresh(), codec.Append(nil, n)))
		}
	})
}
