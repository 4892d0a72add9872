package problem

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestLogKeepsTheFirstAndCountsTheRest(t *testing.T) {
	var l Log
	assert.Nil(t, l.List())
	for i := range Max + 2 {
		l.Addf("problem %d", i)
	}
	assert.False(t, l.Room())
	list := l.List()
	require.Len(t, list, Max+1)
	assert.Equal(t, "problem 0", list[0])
	assert.Equal(t, "further problems not listed: 3", list[Max])
}

func TestAppendingToAListLeavesTheLogAlone(t *testing.T) {
	var l Log
	for range 3 {
		require.True(t, l.Room())
		l.Addf("kept")
	}
	mine := append(l.List(), "mine")
	l.Addf("later")
	assert.Equal(t, "mine", mine[3])
	assert.Equal(t, "later", l.List()[3])
}
