package clock

import (
	"math"
	"slices"
)

const (
	// minPeriod is the least step of an EEG amplifier's clock, in seconds. Times of
	// arrival that are closer were taken as a buffer was emptied.
	minPeriod = 5e-5

	// maxPause is the longest time between bursts, in seconds.
	maxPause = 4

	// unixTime is the least stamp that is taken for a date, and so for a time of arrival.
	unixTime = 1e9
)

// A Fit is what the first rows of a stream show.
type Fit struct {
	Period  float64 // by the stamps, in seconds; zero if they do not tell
	Doubt   float64 // the share by which it may be wrong
	Even    bool    // the stamps were computed, or taken on time
	Counter Counter

	jitter  float64 // how far the anchors stray, in seconds
	burst   float64 // the usual pause before a burst, in seconds
	anchors int
}

// A point is a stamp and the position of its row.
type point struct{ stamp, position float64 }

// Estimate fits the first rows of a stream. Of hint it uses what the counts cannot
// show: Cycles and RowNumber.
func Estimate(ticks []Tick, hint Counter) Fit {
	c := findCounter(ticks, hint)
	points, skips := locate(ticks, c, true)
	f, misfit := fitPoints(points, c, c.Step > 0 && !c.RowNumber)
	if skips && misfit > agreement {
		// The counter's skips are believed unless the stamps fit far better without them.
		points, _ = locate(ticks, c, false)
		if other, less := fitPoints(points, c, false); less < misfit/2 {
			return other
		}
	}
	return f
}

// fitPoints returns a fit, and the share of the time between anchors that it does not explain.
func fitPoints(points []point, c Counter, counted bool) (f Fit, misfit float64) {
	f.Counter = c
	if len(points) < 2 {
		return f, math.Inf(1)
	}
	anchors, rounded := findAnchors(points, counted)
	f.regress(anchors, rounded)
	if !(f.Period > 0) || math.IsInf(f.Period, 0) || f.Period < minPeriod && points[0].stamp >= unixTime {
		return Fit{Counter: c}, math.Inf(1)
	}
	f.burst = min(f.Period*float64(len(points)/len(anchors)-1), maxPause)
	f.Even = f.Even && 10*len(anchors) >= 9*len(points)
	var total float64
	from := anchors[0]
	for _, p := range anchors {
		step, expected := p.stamp-from.stamp, (p.position-from.position)*f.Period
		if expected < 0.4 { // seconds, over which losses add up to more than jitter
			continue
		}
		if from = p; math.Abs(step) < 2*maxPause {
			misfit, total = misfit+math.Abs(step-expected), total+math.Abs(step)
		}
	}
	return f, misfit / total
}

// locate returns the rows that have a stamp, at positions that follow the counter's skips
// or not, and reports whether it has any. Those that may be restarts are never followed.
func locate(ticks []Tick, c Counter, follow bool) (points []point, skips bool) {
	rows := make([]reading, len(ticks))
	for i, t := range ticks {
		rows[i].Tick = t
	}
	points = make([]point, 0, len(ticks))
	counter, position := newCounting(c), 0.0
	for i := range rows {
		counter.read(rows[i:], false)
		if position++; follow && rows[i].skip > 0 && !rows[i].restart {
			position, skips = position+rows[i].skip, true
		}
		if !math.IsNaN(rows[i].Stamp) && !isSpike(ticks, i) {
			points = append(points, point{rows[i].Stamp, position})
		}
	}
	return points, skips
}

// isSpike reports whether stamp i lies far outside those on either side of it.
func isSpike(ticks []Tick, i int) bool {
	if i == 0 || i+1 == len(ticks) {
		return false
	}
	before, stamp, after := ticks[i-1].Stamp, ticks[i].Stamp, ticks[i+1].Stamp
	return before <= after && (stamp < before-maxJitter || stamp > after+maxJitter)
}

// paces returns the time per sample from each point to the next.
func paces(points []point) []float64 {
	x := make([]float64, max(0, len(points)-1))
	for i := range x {
		x[i] = (points[i+1].stamp - points[i].stamp) / (points[i+1].position - points[i].position)
	}
	return x
}

// findAnchors returns the points that the next does not closely follow. It also reports
// whether steps of two are due to rounding, as between 500 and 1000 Hz in milliseconds.
//
// Pauses part either bursts or the stretches between losses. They are taken for bursts
// if the counter runs on through many of them, if the rows between them are too close for
// a sampling clock, or if they recur and take most of the time while those rows keep to no
// common rate.
func findAnchors(points []point, counted bool) (anchors []point, rounded bool) {
	steps := paces(points)
	usual := median(steps)
	forward := slices.DeleteFunc(slices.Clone(steps), func(d float64) bool { return d <= 0 })
	slices.Sort(forward)
	longest := max(maxPause, 8*median(forward))
	forward = slices.DeleteFunc(forward, func(d float64) bool { return d > longest })
	var total float64
	for _, d := range forward {
		total += d
	}
	mean := total / float64(len(steps))
	pause := max(mean/2, 2*usual)
	pauses, doubles := 0, 0
	for i, d := range steps {
		if d > pause && d <= longest && (i == 0 || steps[i-1] <= pause) {
			pauses++
		}
		if math.Abs(d/usual-2) < 0.01 {
			doubles++
		}
	}
	sampled := usual > 1.5e-3 && math.Abs(nearest(commonRates, 1/usual)*usual-1) < 0.001
	bursts := mean > 3*usual && (pauses >= 3 && (counted || !sampled) || usual < minPeriod) || counted && float64(pauses) >= max(8, total/1.5)
	if !bursts {
		pause = usual / 2
	}
	// A burst may span several ticks of a coarse clock, but they hold little of the time.
	for i, sum := 0, 0.0; bursts && sum < total/4; i++ {
		sum, pause = sum+forward[i], max(pause, forward[i]/2)
	}
	for i, d := range steps {
		if d > pause {
			anchors = append(anchors, points[i])
		}
	}
	if !bursts && steps[len(steps)-1] > pause {
		anchors = append(anchors, points[len(steps)])
	}
	return thin(anchors, float64(len(points))/float64(len(anchors))), (usual == 1 || math.Abs(usual-1e-3) < 1e-6) && doubles > 1+len(steps)/100
}

// thin keeps anchors about their mean spacing apart, so that a link that is catching up,
// where every row is one, does not outvote the rest.
func thin(anchors []point, spacing float64) []point {
	spacing, last := min(math.Ceil(spacing-0.1), 8), math.Inf(-1)
	return slices.DeleteFunc(anchors, func(p point) bool {
		if p.position-last < spacing {
			return true
		}
		last = p.position
		return false
	})
}

// regress fits one slope to the anchors, with an intercept for each stretch between
// jumps. What is a jump depends on the slope, so the two are found in turn, by medians.
// The slope is then refined on the anchors that were not held up.
func (f *Fit) regress(anchors []point, rounded bool) {
	f.Period, f.anchors = median(paces(anchors)), len(anchors)
	var stretches [][]point
	var back float64
	for range 3 {
		if !(f.Period > 0) {
			return
		}
		stretches, back = split(anchors, f.Period, rounded)
		f.Period = medianSlope(stretches, len(anchors)/16)
	}
	for range 3 {
		stretches = trim(stretches, f.Period)
		f.Period = medianSlope(stretches, len(anchors)/16)
	}
	f.refine(stretches)
	f.jitter = max(f.jitter, back)
	if len(anchors) < 4 && anchors[1].position-anchors[0].position > 1 {
		f.Doubt = max(f.Doubt, 0.1) // Two or three bursts cannot show how they vary.
	}
}

// refine takes the slope of even stamps from the ends of their stretches, and that of
// uneven ones by least squares.
func (f *Fit) refine(stretches [][]point) {
	var sxx, sxy, n float64
	var span point
	for _, s := range stretches {
		centre, last := centroid(s), s[len(s)-1]
		for _, p := range s {
			x := p.position - centre.position
			sxx, sxy, n = sxx+x*x, sxy+x*(p.stamp-centre.stamp), n+1
		}
		span = point{span.stamp + (last.stamp - s[0].stamp), span.position + (last.position - s[0].position)}
	}
	f.Period = sxy / sxx

	var squares float64
	for _, s := range stretches {
		centre, lo, hi := centroid(s), 0.0, 0.0
		for _, p := range s {
			e := p.stamp - centre.stamp - (p.position-centre.position)*f.Period
			lo, hi, squares = min(lo, e), max(hi, e), squares+e*e
		}
		f.jitter = max(f.jitter, hi-lo)
	}
	k := float64(len(stretches))
	f.Doubt = f.jitter * math.Sqrt(k) / span.stamp
	if f.Even = f.jitter < 0.6*f.Period || f.jitter < 1.1e-3 && f.Period < 2e-3; f.Even {
		f.Period = span.stamp / span.position
	} else {
		f.Doubt = min(f.Doubt, 5*math.Sqrt(squares/max(n-k-1, 1)/sxx)/f.Period) // five standard errors
	}
}

// split cuts the anchors where their step is an outlier. It also returns the largest step
// back that is small enough for jitter. Where such steps recur, as when each packet's
// stamps are computed from its arrival, steps forward of their size are jitter too.
func split(anchors []point, period float64, rounded bool) (stretches [][]point, back float64) {
	sizes := make([]float64, len(anchors)-1)
	var backs []float64
	for i := range sizes {
		excess := anchors[i+1].stamp - anchors[i].stamp - (anchors[i+1].position-anchors[i].position)*period
		if sizes[i] = math.Abs(excess); excess < -0.6*period && excess > -minReset {
			backs, back = append(backs, -excess), max(back, -excess)
		}
	}
	outlier, start := 6*median(sizes), 0
	if len(backs) >= 3 {
		outlier = max(outlier, 4*median(backs))
	}
	for i, size := range sizes {
		least := 0.6 * period
		if rounded || anchors[i+1].position-anchors[i].position > 1 {
			least = 1.1 * period // A burst holds a whole number of samples.
		}
		if size > max(outlier, least) {
			stretches, start = append(stretches, anchors[start:i+1]), i+1
		}
	}
	return append(stretches, anchors[start:]), back
}

// medianSlope returns the median slope between anchors of a stretch that are up to lag apart.
func medianSlope(stretches [][]point, lag int) float64 {
	var slopes []float64
	for _, s := range stretches {
		for i, p := range s[max(1, min(len(s)/2, lag)):] {
			slopes = append(slopes, (p.stamp-s[i].stamp)/(p.position-s[i].position))
		}
	}
	return median(slopes)
}

// trim drops the anchors that lie far from the line through their stretch.
func trim(stretches [][]point, period float64) [][]point {
	var sizes []float64
	for _, s := range stretches {
		offsets := make([]float64, len(s))
		for i, p := range s {
			offsets[i] = p.stamp - p.position*period
		}
		level := median(offsets)
		for _, o := range offsets {
			sizes = append(sizes, math.Abs(o-level))
		}
	}
	outlier := max(6*median(sizes), 1.1*period)
	kept := make([][]point, len(stretches))
	for k, s := range stretches {
		for i, p := range s {
			if sizes[i] <= outlier {
				kept[k] = append(kept[k], p)
			}
		}
		sizes = sizes[len(s):]
	}
	return slices.DeleteFunc(kept, func(s []point) bool { return len(s) == 0 })
}

func centroid(points []point) point {
	var sum point
	for _, p := range points {
		sum.stamp, sum.position = sum.stamp+(p.stamp-points[0].stamp), sum.position+p.position
	}
	n := float64(len(points))
	return point{points[0].stamp + sum.stamp/n, sum.position / n}
}

// median returns the lower median, or NaN if x is empty.
func median(x []float64) float64 {
	if len(x) == 0 {
		return math.NaN()
	}
	x = slices.Clone(x)
	slices.Sort(x)
	return x[(len(x)-1)/2]
}

// share returns the part of x that equals v.
func share(x []float64, v float64) float64 {
	n := 0
	for _, u := range x {
		if u == v {
			n++
		}
	}
	return float64(n) / float64(len(x))
}
