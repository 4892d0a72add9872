package figure

import (
	"fmt"
	"image/color"
	"math"
	"strconv"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/vigil/vigil/detect"
	"github.com/vigil/vigil/device"
)

var ink = rgb(0x333333)

// The measures of the page, in points.
const (
	panelHeight = 78
	rowHeight   = 14
	gap         = 12
	left        = 128
	right       = 56
	top         = 30
	bottom      = 58
)

func style(size vg.Length, x text.XAlignment, y text.YAlignment) text.Style {
	face := font.Font{Typeface: "Liberation", Variant: "Sans", Size: size}
	return text.Style{Color: ink, Font: face, XAlign: x, YAlign: y, Handler: plot.DefaultTextHandler}
}

// A panel is one strip of the figure.
type panel struct {
	name    string
	height  vg.Length
	axis    bin
	ticks   plot.Ticker
	content plot.Plotter
	limits  []Limit
	legend  []detect.Kind
}

func (f *Figure) panels(labels []device.Label) []panel {
	var panels []panel
	for i, l := range f.leads {
		name := strconv.Quote(fmt.Sprintf("%.20s", l.Label))
		name = name[1 : len(name)-1]
		if f.channels[l.Index].Unit == device.Microvolts {
			name += "\n(µV)"
		}
		// A few artefacts are not to flatten the rest.
		axis := f.signals[i].span(0.005)
		margin := max(0.15*(axis.hi-axis.lo), 1e-6*math.Abs(axis.hi), 1e-9)
		panels = append(panels, panel{
			name: name, height: panelHeight, axis: bin{axis.lo - margin, axis.hi + margin},
			ticks: plot.TickerFunc(roundTicks), content: curve{&f.signals[i], 1, ink, 0.35},
		})
	}
	for i, t := range f.traces {
		p := panel{name: t.Name, height: panelHeight, ticks: plot.TickerFunc(roundTicks)}
		scale := 1.0
		if t.Percent {
			scale, p.name = 100, t.Name+" (%)"
		}
		axis := f.scores[i].span(0).with(bin{t.Min, t.Max})
		for _, l := range t.Limits {
			axis, p.limits = axis.with(bin{l.Value, l.Value}), append(p.limits, Limit{l.Name, l.Value * scale})
		}
		margin := max(0.04*(axis.hi-axis.lo), 1e-9)
		p.axis = bin{(axis.lo - margin) * scale, (axis.hi + margin) * scale}
		p.content = curve{&f.scores[i], scale, colours[detect.Closed], 0.9}
		panels = append(panels, p)
	}
	t := newTimeline(f.events, labels, f.duration())
	return append(panels, panel{
		height: vg.Length(len(t)) * rowHeight, axis: bin{0.5 - float64(len(t)), 0.5}, ticks: t, content: t, legend: t.legend(),
	})
}

func height(panels []panel) vg.Length {
	h := vg.Length(top + bottom - gap)
	for _, p := range panels {
		h += p.height + gap + p.legendRise()
	}
	return h
}

// legendColumns is the number of states that fit on a line of the legend.
const legendColumns = 7

// legendRise returns the height of all lines of the legend but the last.
func (p panel) legendRise() vg.Length {
	return vg.Length(max(0, len(p.legend)-1)/legendColumns) * rowHeight
}

// roundTicks returns two to five ticks at round values.
func roundTicks(lo, hi float64) []plot.Tick {
	step := math.Pow(10, math.Floor(math.Log10((hi-lo)/5)))
	for _, factor := range []float64{2, 2.5, 2} {
		if (hi-lo)/step >= 5 {
			step *= factor
		}
	}
	var ticks []plot.Tick
	for k := math.Ceil(lo / step); k*step <= hi && len(ticks) < 10; k++ {
		ticks = append(ticks, plot.Tick{Value: k * step, Label: strconv.FormatFloat(k*step+0, 'g', 6, 64)})
	}
	return ticks
}

// timeTicks returns the ticks of the time axis, and its title.
func timeTicks(duration float64) ([]plot.Tick, string) {
	unit, name := 1.0, "Time (s)"
	if duration > 3*3600 {
		unit, name = 3600, "Time (h)"
	} else if duration > 300 {
		unit, name = 60, "Time (min)"
	}
	half := roundTicks(0, duration/unit/2)
	var ticks []plot.Tick
	for k := 0.0; k*half[1].Value*unit <= duration; k++ {
		ticks = append(ticks, plot.Tick{Value: k * half[1].Value * unit, Label: strconv.FormatFloat(k*half[1].Value, 'g', 6, 64)})
	}
	return ticks, name
}

// stack draws the panels one above another on a common time axis.
func stack(c draw.Canvas, title string, panels []panel, duration float64) {
	box(c, color.White, c.Min, c.Max)
	c.FillText(style(12, text.XLeft, text.YCenter), vg.Point{X: left, Y: c.Max.Y - top/2}, title)
	ticks, axisName := timeTicks(duration)
	area := c
	area.Rectangle = vg.Rectangle{Min: vg.Point{X: left, Y: c.Max.Y - top + gap}, Max: vg.Point{X: c.Max.X - right}}
	for _, p := range panels {
		area.Max.Y = area.Min.Y - gap
		area.Min.Y = area.Max.Y - p.height
		p.draw(area, ticks, duration)
	}
	for _, t := range ticks {
		c.FillText(style(9, text.XCenter, text.YTop), vg.Point{X: area.X(t.Value / duration), Y: area.Min.Y - 3}, t.Label)
	}
	c.FillText(style(10, text.XCenter, text.YTop), vg.Point{X: area.X(0.5), Y: area.Min.Y - 17}, axisName)

	last := panels[len(panels)-1]
	at, label := vg.Point{X: left, Y: 12 + last.legendRise()}, style(9, text.XLeft, text.YCenter)
	for i, kind := range last.legend {
		if i > 0 && i%legendColumns == 0 {
			at = vg.Point{X: left, Y: at.Y - rowHeight}
		}
		box(c, colours[kind], vg.Point{X: at.X, Y: at.Y - 4}, vg.Point{X: at.X + 12, Y: at.Y + 4})
		c.FillText(label, vg.Point{X: at.X + 15, Y: at.Y}, string(kind))
		at.X += 24 + label.Width(string(kind))
	}
}

func (p panel) draw(c draw.Canvas, times []plot.Tick, duration float64) {
	axes := plot.New()
	axes.X.Min, axes.X.Max, axes.Y.Min, axes.Y.Max = 0, duration, p.axis.lo, p.axis.hi
	x, y := axes.Transforms(&c)
	rule := draw.LineStyle{Color: ink, Width: 0.5}
	for _, t := range times {
		c.StrokeLine2(draw.LineStyle{Color: rgb(0xe2e2e2), Width: 0.5}, x(t.Value), c.Min.Y, x(t.Value), c.Max.Y)
	}
	p.content.Plot(c, axes)
	c.StrokeLines(rule, []vg.Point{{X: c.Min.X, Y: c.Max.Y}, c.Min, {X: c.Max.X, Y: c.Min.Y}})
	widest := vg.Length(0)
	for _, t := range p.ticks.Ticks(p.axis.lo, p.axis.hi) {
		widest = max(widest, style(9, text.XRight, text.YCenter).Width(t.Label))
		c.StrokeLine2(rule, c.Min.X-3, y(t.Value), c.Min.X, y(t.Value))
		c.FillText(style(9, text.XRight, text.YCenter), vg.Point{X: c.Min.X - 5, Y: y(t.Value)}, t.Label)
	}
	name := style(10, text.XCenter, text.YBottom)
	name.Rotation = math.Pi / 2
	name.Font.Size *= min(1, (p.height+gap/2)/max(name.Width(p.name), 1)) // or it would reach the next panel's
	c.FillText(name, vg.Point{X: c.Min.X - max(42, widest+12), Y: c.Y(0.5)}, p.name)

	free := vg.Length(math.Inf(-1)) // the lowest height at which a limit's name overlaps no other
	for _, l := range p.limits {
		dashed := draw.LineStyle{Color: colours[detect.Kind(l.Name)], Width: 0.7, Dashes: []vg.Length{4, 3}}
		if dashed.Color == nil {
			dashed.Color = ink
		}
		c.StrokeLine2(dashed, c.Min.X, y(l.Value), c.Max.X, y(l.Value))
		at := max(y(l.Value), free)
		c.FillText(style(8, text.XLeft, text.YCenter), vg.Point{X: c.Max.X + 4, Y: at}, l.Name)
		free = at + 8
	}
}
