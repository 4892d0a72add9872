package figure

import (
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// maxBins is a few for each pixel across the figure.
const maxBins = 4096

// An envelope keeps the least and greatest value in each bin of time. The bins
// double in width whenever there would be too many.
type envelope struct {
	width float64
	bins  []bin
}

// A bin without values has lo > hi.
type bin struct{ lo, hi float64 }

var empty = bin{math.Inf(1), math.Inf(-1)}

func (b bin) with(c bin) bin { return bin{min(b.lo, c.lo), max(b.hi, c.hi)} }

func (e *envelope) add(t, v float64) {
	for t >= maxBins*e.width {
		e.bins = append(e.bins, empty)
		for i := range len(e.bins) / 2 {
			e.bins[i] = e.bins[2*i].with(e.bins[2*i+1])
		}
		e.bins, e.width = e.bins[:len(e.bins)/2], 2*e.width
	}
	i := int(t / e.width)
	for len(e.bins) <= i {
		e.bins = append(e.bins, empty)
	}
	if math.Abs(v) < 1e100 {
		e.bins[i] = e.bins[i].with(bin{v, v})
	}
}

// span returns the range of the values, less the given share of bins at each end.
func (e *envelope) span(trim float64) bin {
	var lows, highs []float64
	for _, b := range e.bins {
		if b != empty {
			lows, highs = append(lows, b.lo), append(highs, b.hi)
		}
	}
	if len(lows) == 0 {
		return bin{}
	}
	slices.Sort(lows)
	slices.Sort(highs)
	n := int(trim * float64(len(lows)))
	return bin{lows[n], highs[len(highs)-1-n]}
}

// A curve draws an envelope as a line that breaks where there are no values.
type curve struct {
	*envelope
	scale float64
	color color.Color
	width vg.Length
}

// Plot implements [plot.Plotter].
func (cv curve) Plot(c draw.Canvas, p *plot.Plot) {
	x, y := p.Transforms(&c)
	var (
		line []vg.Point
		last float64
	)
	flush := func() {
		// Short strokes are much quicker to fill than one long one.
		for ; len(line) > 1; line = line[min(len(line)-1, 64):] {
			c.StrokeLines(draw.LineStyle{Color: cv.color, Width: cv.width}, line[:min(len(line), 65)])
		}
		line = nil
	}
	for i, b := range cv.bins {
		if b == empty {
			flush()
			continue
		}
		ends := []float64{b.lo, b.hi}
		if b.lo == b.hi {
			ends = ends[:1]
		} else if last > (b.lo+b.hi)/2 {
			slices.Reverse(ends)
		}
		for _, last = range ends {
			t := min((float64(i)+0.5)*cv.envelope.width, p.X.Max)
			line = append(line, vg.Point{X: x(t), Y: y(max(p.Y.Min, min(last*cv.scale, p.Y.Max)))})
		}
	}
	flush()
}
