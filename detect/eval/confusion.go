package eval

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode/utf8"
)

// A Confusion counts decisions by their true and their predicted class. The zero
// value is empty and ready to use.
type Confusion[C comparable] struct {
	classes []C
	counts  [][]int // by true class, then by predicted class
}

// NewConfusion returns an empty matrix that lists the given classes first.
func NewConfusion[C comparable](classes ...C) *Confusion[C] {
	m := new(Confusion[C])
	for _, c := range classes {
		m.index(c)
	}
	return m
}

// index returns the place of c, which it adds if it is new.
func (m *Confusion[C]) index(c C) int {
	if i := slices.Index(m.classes, c); i >= 0 {
		return i
	}
	m.classes = append(m.classes, c)
	for i := range m.counts {
		m.counts[i] = append(m.counts[i], 0)
	}
	m.counts = append(m.counts, make([]int, len(m.classes)))
	return len(m.classes) - 1
}

// Add counts one decision.
func (m *Confusion[C]) Add(truth, predicted C) { m.add(truth, predicted, 1) }

func (m *Confusion[C]) add(truth, predicted C, n int) {
	if n > 0 {
		i, j := m.index(truth), m.index(predicted)
		m.counts[i][j] += n
	}
}

// Merge adds the decisions of other to m.
func (m *Confusion[C]) Merge(other *Confusion[C]) {
	for _, c := range other.classes {
		m.index(c)
	}
	for i, row := range other.counts {
		for j, n := range row {
			m.add(other.classes[i], other.classes[j], n)
		}
	}
}

// Classes returns the classes in the order in which m first met them.
func (m *Confusion[C]) Classes() []C { return slices.Clone(m.classes) }

// Count returns how often the one class was taken for the other.
func (m *Confusion[C]) Count(truth, predicted C) int {
	i, j := slices.Index(m.classes, truth), slices.Index(m.classes, predicted)
	if i < 0 || j < 0 {
		return 0
	}
	return m.counts[i][j]
}

// Total returns the number of decisions.
func (m *Confusion[C]) Total() int {
	total := 0
	for _, row := range m.counts {
		for _, n := range row {
			total += n
		}
	}
	return total
}

// Class returns the outcomes for c against all the other classes.
func (m *Confusion[C]) Class(c C) Counts {
	var k Counts
	if i := slices.Index(m.classes, c); i >= 0 {
		k.TP = m.counts[i][i]
		for j := range m.classes {
			if j != i {
				k.FN += m.counts[i][j]
				k.FP += m.counts[j][i]
			}
		}
	}
	k.TN = m.Total() - k.TP - k.FN - k.FP
	return k
}

// Accuracy returns the share of the decisions that were right.
func (m *Confusion[C]) Accuracy() float64 {
	right := 0
	for i, row := range m.counts {
		right += row[i]
	}
	return share(right, m.Total()-right)
}

// BalancedAccuracy returns the mean sensitivity of the classes that truly occur.
// Guessing scores one over their number, however rare some of them are.
func (m *Confusion[C]) BalancedAccuracy() float64 {
	var sum, n float64
	for _, c := range m.classes {
		if k := m.Class(c); k.TP+k.FN > 0 {
			sum += k.Sensitivity()
			n++
		}
	}
	return sum / n
}

// Kappa returns Cohen's κ = (p - e) / (1 - e), where p is the accuracy and e is
// that of guessing each class as often as it was predicted.
func (m *Confusion[C]) Kappa() float64 {
	var chance float64
	total := float64(m.Total())
	for _, c := range m.classes {
		k := m.Class(c)
		chance += float64(k.TP+k.FN) / total * float64(k.TP+k.FP) / total
	}
	return (m.Accuracy() - chance) / (1 - chance)
}

// String returns a table with a row for each class that truly occurs and a
// column for each prediction, and the overall figures below it. The columns are
// numbered like the rows if the names of the classes would make it too wide.
func (m *Confusion[C]) String() string {
	const widest = 32 // of the names together
	names := make([]string, len(m.classes))
	for i, c := range m.classes {
		names[i] = fmt.Sprint(c)
	}
	heads := slices.Clone(names)
	numbered := utf8.RuneCountInString(strings.Join(names, "")) > widest
	if numbered {
		for i := range names {
			heads[i] = fmt.Sprintf("(%d)", i+1)
			names[i] = heads[i] + " " + names[i]
		}
	}
	table := [][]string{slices.Concat([]string{`true \ predicted`}, heads, []string{"sens.", "spec.", "prec.", "F1"})}
	for i, c := range m.classes {
		k := m.Class(c)
		if k.TP+k.FN == 0 && !numbered {
			continue
		}
		row := []string{names[i]}
		for _, n := range m.counts[i] {
			row = append(row, fmt.Sprint(n))
		}
		table = append(table, append(row, figure(k.Sensitivity()), figure(k.Specificity()), figure(k.Precision()), figure(k.F1())))
	}
	return align(table) + fmt.Sprintf("accuracy %s, balanced accuracy %s, kappa %s",
		figure(m.Accuracy()), figure(m.BalancedAccuracy()), figure(m.Kappa()))
}

func figure(v float64) string {
	if math.IsNaN(v) {
		return "-"
	}
	return fmt.Sprintf("%.3f", math.Round(v*1000)/1000+0) // adding zero drops the sign of -0
}

// align sets the first column of a table to the left and the others to the right.
func align(table [][]string) string {
	widths := make([]int, len(table[0]))
	for _, row := range table {
		for j, cell := range row {
			widths[j] = max(widths[j], utf8.RuneCountInString(cell))
		}
	}
	var b strings.Builder
	for _, row := range table {
		fmt.Fprintf(&b, "%-*s", widths[0], row[0])
		for j, cell := range row[1:] {
			fmt.Fprintf(&b, "  %*s", widths[j+1], cell)
		}
		b.WriteByte('\n')
	}
	return b.String()
}
