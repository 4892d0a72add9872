package dataset

import (
	"testing"

	"github.com/stretchr/testify/require"
)

func TestCheckClasses(t *testing.T) {
	require.NoError(t, CheckClasses([]int{-3, 0, 7}))
	require.EqualError(t, CheckClasses([]int{1, 1}), "class 1 follows class 1")
	require.EqualError(t, CheckClasses([]int{1, 3, 2}), "class 2 follows class 3")
}

func TestUnmarshal(t *testing.T) {
	var model struct{ W []float64 }
	require.NoError(t, Unmarshal([]byte(`{"w":[1,2]}`), &model))
	require.NoError(t, Unmarshal([]byte(`{"w":[3,4],"note":"null"}`), &model))
	require.Equal(t, []float64{3, 4}, model.W)
	require.EqualError(t, Unmarshal([]byte(`{"w":[1,null]}`), &model), "null at byte 8")
	require.ErrorContains(t, Unmarshal([]byte(`{"w":[1,`), &model), "unexpected end")
}
