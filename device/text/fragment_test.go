package text_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vigil/vigil/device/text"
)

func TestStartWithinARow(t *testing.T) {
	for name, row := range map[string]func(i int) string{
		"counts":  func(i int) string { return fmt.Sprintf("%.0f", 512+wave(i)/2) },
		"offset":  func(i int) string { return fmt.Sprintf("%.2f", -4100+wave(i)) },
		"pair":    func(i int) string { return fmt.Sprintf("%.0f,%.0f", 2048+wave(i), 2048+wave(i+1)) },
		"three":   func(i int) string { return fmt.Sprintf("%.2f;%.2f;%.2f", 4100+wave(i), wave(i+1), wave(i+2)) },
		"stamped": func(i int) string { return fmt.Sprintf("%d\t%.2f\t%.2f", 10000+4*i, wave(i), wave(i+1)) },
	} {
		t.Run(name, func(t *testing.T) {
			table := rows(100, row)
			whole := read(t, table, text.Settings{Rate: 250})
			require.Empty(t, whole.Status.Problems)
			for cut := 1; cut < strings.Index(table, "\n"); cut++ {
				r := read(t, table[cut:], text.Settings{Rate: 250})
				require.Equal(t, whole.Info.Channels, r.Info.Channels, cut)
				for c, x := range r.Samples {
					require.Equal(t, whole.Samples[c][1:], x[1:], cut)
					require.True(t, math.IsNaN(x[0]) || x[0] == whole.Samples[c][0], "cut at %d: %g", cut, x[0])
				}
				if !strings.ContainsAny(table[cut:cut+1], ",;\t") {
					require.Equal(t, []string{"line 1 looks like the end of a row whose start is missing, and is taken as lost"}, r.Status.Problems, cut)
				}
			}
		})
	}
}

func TestWholeFirstRow(t *testing.T) {
	signal := rows(100, func(i int) string { return fmt.Sprintf("%.2f,%.2f", 500+wave(i), 500+wave(i+1)) })
	for _, table := range []string{"1.50,2.50\n" + signal, "O1,O2\n1.50,500.00\n" + signal} {
		r := read(t, table, text.Settings{Rate: 250})
		require.Empty(t, r.Status.Problems)
		require.InDelta(t, 1.5, r.Samples[0][0], 0)
	}
}
