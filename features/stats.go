package features

import (
	"math"

	"github.com/vigil/vigil/internal/vec"
)

// Sum returns the sum of x, which is zero if x is empty.
func Sum(x []float64) float64 { return vec.SumAbout(x, 0) }

// Mean returns the mean of x. That of a constant is exact.
func Mean(x []float64) float64 {
	if len(x) == 0 {
		return math.NaN()
	}
	return x[0] + vec.SumAbout(x, x[0])/float64(len(x))
}

// MeanAbs returns the mean of |x|.
func MeanAbs(x []float64) float64 {
	var sum float64
	for _, v := range x {
		sum += math.Abs(v)
	}
	return sum / float64(len(x))
}

// RMS returns the root of the mean of x².
func RMS(x []float64) float64 { return math.Sqrt(vec.Dot(x, x) / float64(len(x))) }

// Variance returns the mean of (x - mean)². Like NumPy, and unlike gonum and
// MATLAB, it divides by n and not by n-1.
func Variance(x []float64) float64 {
	mean, sum := Mean(x), 0.0
	for _, v := range x {
		sum += (v - mean) * (v - mean)
	}
	return sum / float64(len(x))
}

// StdDev returns σ, the root of [Variance].
func StdDev(x []float64) float64 { return math.Sqrt(Variance(x)) }

// Skewness returns the mean of (x - mean)³/σ³.
func Skewness(x []float64) float64 {
	_, _, skewness, _ := moments(x)
	return skewness
}

// Kurtosis returns the mean of (x - mean)⁴/σ⁴, which is 3 for a normal
// distribution.
func Kurtosis(x []float64) float64 {
	_, _, _, kurtosis := moments(x)
	return kurtosis
}

func moments(x []float64) (mean, sd, skewness, kurtosis float64) {
	mean = Mean(x)
	var m2, m3, m4 float64
	for _, v := range x {
		d := v - mean
		dd := d * d
		m2 += dd
		m3 += dd * d
		m4 += dd * dd
	}
	n := float64(len(x))
	m2 /= n
	sd = math.Sqrt(m2)
	return mean, sd, ratio(m3/n, m2*sd), ratio(m4/n, m2*m2)
}

// Extremes returns the least and the greatest value of x.
func Extremes(x []float64) (lo, hi float64) {
	if undefined(x) {
		return math.NaN(), math.NaN()
	}
	return vec.Extremes(x)
}

// undefined reports whether x is empty or holds a NaN.
func undefined(x []float64) bool { return len(x) == 0 || vec.Bounded(x, math.Inf(1)) < len(x) }

// A Summary holds the six features by which the eyelid method tells closing from
// opening.
type Summary struct {
	Max, Min, Sum, Range    float64
	StdDev, MedianDeviation float64
}

// Summarize returns the summary of x. It needs work as [Median] does. The first
// four values alone come faster from [Extremes] and [Sum].
func Summarize(work, x []float64) Summary {
	lo, hi := Extremes(x)
	return Summary{hi, lo, Sum(x), hi - lo, StdDev(x), MedianDeviation(work, x)}
}

// Entropy returns Shannon's entropy, -Σ p·log₁₀ p, of the histogram of x in equal
// bins from its least to its greatest value. Li and Chung (2014) use 10 bins, for
// which it lies between 0 and 1. Divide by log₁₀ 2 for bits. It is NaN unless
// there are from 1 to 256 bins.
func Entropy(x []float64, bins int) float64 {
	var counts [256]int32
	lo, hi := Extremes(x)
	span := hi - lo
	if bins < 1 || bins > len(counts) || !(span <= math.MaxFloat64) {
		return math.NaN()
	}
	if span == 0 {
		return 0
	}
	for _, v := range x {
		counts[min(int((v-lo)/span*float64(bins)), bins-1)]++
	}
	var h float64
	for _, c := range counts[:bins] {
		h += surprise(float64(c) / float64(len(x)))
	}
	return h / math.Ln10
}

// surprise returns -p·ln p, a term of an entropy in nats.
func surprise(p float64) float64 {
	if p == 0 {
		return 0
	}
	return -p * math.Log(p)
}
