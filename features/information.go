package features

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/vigil/vigil/internal/dataset"
)

const maxBins = 256

// MISettings are the settings for estimating mutual information.
//
// A feature is cut into bins of about equal count, with equal values kept
// together, so the estimate ignores outliers and any increasing change of scale.
// A feature with no more distinct values than bins gets a bin for each. The
// estimate is that of the table of counts. It lies between zero and the entropy
// of the labels, is zero for a constant feature or a single class, and for an
// unrelated feature is about (bins-1)·(classes-1)/(1.39·rows) bits.
type MISettings struct {
	// Bins is from 2 to 256. The default is the cube root of the number of rows,
	// rounded, from 2 to 16, which leaves enough rows for a pair of features too.
	Bins int
}

// A Score is what a column of a table tells about the labels.
type Score struct {
	Column int
	Bits   float64
}

// MutualInformation returns I(x; y), in bits, between a feature and class labels.
func MutualInformation(x []float64, y []int, s MISettings) (float64, error) {
	if len(x) == 0 {
		return 0, errors.New("features: no rows")
	}
	scores, err := RankByMI(mat.NewDense(len(x), 1, x), y, s)
	if err != nil {
		return 0, err
	}
	return scores[0].Bits, nil
}

// RankByMI returns every column of x, which has a sample in each row, with its
// mutual information with y, the greatest first. Ties go to the earlier column.
func RankByMI(x mat.Matrix, y []int, s MISettings) ([]Score, error) {
	t, err := newBinned(x, y, s)
	if err != nil {
		return nil, err
	}
	return t.rank(), nil
}

// SelectByJMI chooses k columns of x by joint mutual information (Yang and Moody,
// 1999), which passes over a column that repeats what is chosen already.
//
// The first is that of [RankByMI]. Each next is the column c with the greatest
// mean of I(c, s; y) over the chosen columns s, and that mean is its score. Ties
// go to the earlier column.
func SelectByJMI(x mat.Matrix, y []int, k int, s MISettings) ([]Score, error) {
	t, err := newBinned(x, y, s)
	if err != nil {
		return nil, err
	}
	if k < 1 || k > len(t.columns) {
		return nil, fmt.Errorf("features: cannot select %d of %d columns", k, len(t.columns))
	}
	chosen := []Score{t.rank()[0]}
	sums := make([]float64, len(t.columns))
	taken := make([]bool, len(t.columns))
	pair := make([]uint16, len(y))
	for len(chosen) < k {
		last := chosen[len(chosen)-1].Column
		taken[last] = true
		best := -1
		for c, column := range t.columns {
			if taken[c] {
				continue
			}
			for i, bin := range t.columns[last] {
				pair[i] = bin*maxBins + column[i]
			}
			if sums[c] += t.information(pair); best < 0 || sums[c] > sums[best] {
				best = c
			}
		}
		chosen = append(chosen, Score{best, min(sums[best]/float64(len(chosen)), t.limit)})
	}
	return chosen, nil
}

// A binned is a table of bin numbers whose rows are grouped by class.
type binned struct {
	columns [][]uint16
	classes []int   // the number of rows in each
	limit   float64 // the entropy of the labels, in bits
	counts  []int   // scratch for entropy, all zero between calls
}

func newBinned(x mat.Matrix, y []int, s MISettings) (*binned, error) {
	d, err := dataset.Copy(x)
	if err != nil {
		return nil, fmt.Errorf("features: %w", err)
	}
	rows, cols := d.Dims()
	if len(y) != rows {
		return nil, fmt.Errorf("features: %d rows but %d labels", rows, len(y))
	}
	bins := cmp.Or(s.Bins, min(max(int(math.Round(math.Cbrt(float64(rows)))), 2), 16))
	if bins < 2 || bins > maxBins {
		return nil, fmt.Errorf("features: %d bins are not between 2 and %d", bins, maxBins)
	}

	byClass := make(map[int][]int)
	for i, label := range y {
		byClass[label] = append(byClass[label], i)
	}
	t := &binned{counts: make([]int, maxBins*maxBins)}
	var order []int
	for _, label := range slices.Sorted(maps.Keys(byClass)) {
		members := byClass[label]
		order = append(order, members...)
		t.classes = append(t.classes, len(members))
		t.limit += surprise(float64(len(members))/float64(rows)) / math.Ln2
	}
	values := make([]float64, rows)
	for c := range cols {
		for i, row := range order {
			values[i] = d.At(row, c)
		}
		t.columns = append(t.columns, discretize(values, bins))
	}
	return t, nil
}

// discretize returns the bin of each value.
func discretize(x []float64, bins int) []uint16 {
	sorted := slices.Sorted(slices.Values(x))
	starts := slices.Compact(slices.Clone(sorted)) // the least value of each bin
	if len(starts) > bins {
		starts = starts[:0]
		// A run of equal values goes to the bin of its middle rank.
		for i, last := 0, -1; i < len(x); {
			end := i + 1
			for end < len(x) && sorted[end] == sorted[i] {
				end++
			}
			if bin := int((int64(i) + int64(end)) * int64(bins) / (2 * int64(len(x)))); bin > last {
				starts, last = append(starts, sorted[i]), bin
			}
			i = end
		}
	}
	codes := make([]uint16, len(x))
	for i, v := range x {
		bin, exact := slices.BinarySearch(starts, v)
		codes[i] = uint16(bin - count(!exact))
	}
	return codes
}

func (t *binned) rank() []Score {
	scores := make([]Score, len(t.columns))
	for c, column := range t.columns {
		scores[c] = Score{c, t.information(column)}
	}
	slices.SortStableFunc(scores, func(a, b Score) int { return cmp.Compare(b.Bits, a.Bits) })
	return scores
}

// information returns H(codes) - H(codes | class) in bits.
func (t *binned) information(codes []uint16) float64 {
	h, rows := t.entropy(codes), float64(len(codes))
	for _, n := range t.classes {
		h -= float64(n) / rows * t.entropy(codes[:n])
		codes = codes[n:]
	}
	// Rounding to 2⁻⁴⁰ lets scores tie that differ only by the order of a sum.
	const grain = 1 << 40
	return min(max(math.Round(h/math.Ln2*grain)/grain, 0), t.limit)
}

// entropy returns the entropy of codes in nats.
func (t *binned) entropy(codes []uint16) (h float64) {
	for _, c := range codes {
		t.counts[c]++
	}
	for _, c := range codes {
		if n := t.counts[c]; n > 0 {
			h += surprise(float64(n) / float64(len(codes)))
			t.counts[c] = 0
		}
	}
	return h
}
