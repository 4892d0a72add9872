package features

import (
	"math"
	"math/bits"
	"slices"
)

// Median returns the middle value of x, or the mean of the middle two.
//
// It overwrites work, which is allocated if nil and may be x itself. It panics if
// work is shorter than x.
func Median(work, x []float64) float64 {
	work = scratch(work, len(x))
	if undefined(x) {
		return math.NaN()
	}
	copy(work, x)
	half := len(work) / 2
	upper := nth(work, half)
	if len(work)%2 == 1 {
		return upper
	}
	_, lower := Extremes(work[:half])
	return lower/2 + upper/2
}

// MedianDeviation returns the median of |x - median|. It is not scaled: multiply
// by 1.4826 to estimate σ of a normal distribution. It needs work as [Median]
// does.
func MedianDeviation(work, x []float64) float64 {
	work = scratch(work, len(x))
	median := Median(work, x)
	for i, v := range work {
		work[i] = math.Abs(v - median)
	}
	return Median(work, work)
}

func scratch(work []float64, n int) []float64 {
	return destination(work[:min(n, len(work))], n)
}

// nth returns the value that sorting would put at x[k], and moves it there with
// nothing greater before it. x must hold no NaN.
//
// It is quickselect with partitions that do not branch on the data, which no
// processor could predict. Sorting finishes the job, and bounds the worst case.
func nth(x []float64, k int) float64 {
	for tries := 2 * bits.Len(uint(len(x))); len(x) > 6 && tries > 0; tries-- {
		a, b, c := x[len(x)/4], x[len(x)/2], x[len(x)*3/4]
		pivot := max(min(a, b), min(max(a, b), c))
		below := partition(x, pivot)
		if below == 0 {
			// The pivot is the least value: set all its copies aside.
			if below = partition(x, math.Nextafter(pivot, math.Inf(1))); k < below {
				return pivot
			}
		}
		if k < below {
			x = x[:below]
		} else {
			x, k = x[below:], k-below
		}
	}
	slices.Sort(x)
	return x[k]
}

// partition moves the values below pivot to the front of x, and counts them.
func partition(x []float64, pivot float64) (below int) {
	for i, v := range x {
		x[i], x[below] = x[below], v
		below += count(v < pivot)
	}
	return below
}

// count returns 1 for true, and compiles to no branch.
func count(b bool) int {
	if b {
		return 1
	}
	return 0
}
