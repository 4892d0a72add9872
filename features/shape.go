package features

import "math"

// ZeroCrossings returns the number of times that x changes sign. A sample of
// zero keeps the sign before it, so touching zero is no crossing. The count is a
// float64 so that it can be NaN.
func ZeroCrossings(x []float64) float64 {
	if undefined(x) {
		return math.NaN()
	}
	for len(x) > 1 && x[0] == 0 {
		x = x[1:]
	}
	n, last := 0, count(x[0] < 0)
	for _, v := range x {
		if v != 0 {
			sign := count(v < 0)
			n, last = n+(sign^last), sign
		}
	}
	return float64(n)
}

// Hjorth returns Hjorth's parameters of x. Activity is its variance. Mobility is
// σ of its first difference over σ of x, in radians a sample: times rate/2π it
// estimates the mean frequency in Hz. Complexity is the mobility of the first
// difference over that of x, and is 1 for a sine. The last two are NaN for fewer
// than three samples.
func Hjorth(x []float64) (activity, mobility, complexity float64) {
	activity = Variance(x)
	n := len(x)
	if n < 3 {
		return activity, math.NaN(), math.NaN()
	}
	// The sums of differences telescope, which gives their means at once.
	mean1 := (x[n-1] - x[0]) / float64(n-1)
	last := x[1] - x[0]
	mean2 := (x[n-1] - x[n-2] - last) / float64(n-2)
	var1, var2 := (last-mean1)*(last-mean1), 0.0
	for i := 2; i < n; i++ {
		d := x[i] - x[i-1]
		var1 += (d - mean1) * (d - mean1)
		var2 += (d - last - mean2) * (d - last - mean2)
		last = d
	}
	var1, var2 = var1/float64(n-1), var2/float64(n-2)
	mobility = math.Sqrt(ratio(var1, activity))
	return activity, mobility, ratio(math.Sqrt(ratio(var2, var1)), mobility)
}

// CTM returns the central tendency measure of x: the share of the points
// (x[i+1]-x[i], x[i+2]-x[i+1]) of its second-order difference plot that are no
// further than radius from the origin. It is NaN for fewer than three samples.
func CTM(x []float64, radius float64) float64 {
	if len(x) < 3 || undefined(x) || math.IsNaN(radius) {
		return math.NaN()
	}
	var within int
	for i := range len(x) - 2 {
		within += count(math.Sqrt(plotSquare(x, i)) <= radius)
	}
	return float64(within) / float64(len(x)-2)
}

// CTMRadius returns the least radius at which [CTM] reaches share, such as 0.9.
// It is NaN for fewer than three samples, or a share outside (0, 1]. It needs
// work as [Median] does.
func CTMRadius(work, x []float64, share float64) float64 {
	work = scratch(work, len(x))
	n := len(x) - 2
	if n < 1 || !(share > 0 && share <= 1) {
		return math.NaN()
	}
	for i := range n {
		work[i] = plotSquare(x, i)
	}
	if undefined(work[:n]) {
		return math.NaN()
	}
	// Rounding may leave the product one off the count that CTM divides by n.
	k := int(share * float64(n))
	if float64(k)/float64(n) < share {
		k++
	}
	return math.Sqrt(nth(work[:n], k-1))
}

// plotSquare returns the squared distance of point i of the difference plot. The
// conversions forbid a fused multiply-add, so that all callers round alike.
func plotSquare(x []float64, i int) float64 {
	a, b := x[i+1]-x[i], x[i+2]-x[i+1]
	return float64(a*a) + float64(b*b)
}

// Regularity returns the height of the second peak of the autocorrelation of x,
// the first being 1 at lag zero. It is near 1 for steady breathing and falls as
// breaths vary, and is 0 if there is no such peak.
//
// The mean is removed, and every lag is divided by the sum at lag zero, so a
// window of k periods gives at most about 1 - 1/k. The peak is the top of the
// first positive lobe after the autocorrelation has been negative, which noise
// on the first lobe cannot imitate. The time taken is the length times that lag.
func Regularity(x []float64) float64 {
	mean := Mean(x)
	if math.IsNaN(mean) || math.IsInf(mean, 0) {
		return math.NaN()
	}
	at := func(lag int) (sum float64) {
		for i, v := range x[lag:] {
			sum += (v - mean) * (x[i] - mean)
		}
		return sum
	}
	energy := at(0)
	if energy == 0 {
		return 0
	}
	peak, fell := 0.0, false
	for lag := 1; lag < len(x); lag++ {
		r := at(lag)
		if r < 0 && peak > 0 {
			break
		}
		if fell = fell || r < 0; fell {
			peak = max(peak, r)
		}
	}
	return peak / energy
}
