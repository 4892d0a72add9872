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
