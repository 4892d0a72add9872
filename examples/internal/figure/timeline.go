package figure

import (
	"image/color"
	"maps"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/vigil/vigil/detect"
	"github.com/vigil/vigil/device"
)

func rgb(c uint32) color.Color { return color.RGBA{uint8(c >> 16), uint8(c >> 8), uint8(c), 255} }

// colours differ in lightness as well as hue, to survive print and colour blindness.
var colours = map[detect.Kind]color.Color{
	detect.Unknown: rgb(0x999999), detect.Open: rgb(0xd6e8f5), detect.Closed: rgb(0x17507d),
	detect.Awake: rgb(0xf6efc1), detect.SlightlyDrowsy: rgb(0xc2e3a8), detect.ModeratelyDrowsy: rgb(0x6cc3a0),
	detect.ExtremelyDrowsy: rgb(0x2a9a9c), detect.Sleep: rgb(0x4d5aa8), detect.DeepSleep: rgb(0x321553),
	detect.Clear: rgb(0xf0f0f0), detect.Advisory: rgb(0xf0b429), detect.Warning: rgb(0xc62f1c), detect.SignalLost: rgb(0x444444),
}

// states are the groups of events that replace one another.
var states = []struct {
	name  string
	kinds []detect.Kind
}{
	{"eyes", []detect.Kind{detect.Open, detect.Closed, detect.Unknown}},
	{"level", []detect.Kind{
		detect.Awake, detect.SlightlyDrowsy, detect.ModeratelyDrowsy, detect.ExtremelyDrowsy,
		detect.Sleep, detect.DeepSleep, detect.Unknown,
	}},
	{"alarm", []detect.Kind{detect.Clear, detect.Advisory, detect.Warning, detect.SignalLost}},
}

// A row is one line of the timeline.
type row struct {
	name  string
	spans []span
}

type span struct {
	start, end float64
	kind       detect.Kind
}

// A timeline has a row for each group of states and for each other kind of event,
// and above each the labels of the same kinds, if there are any.
type timeline []row

func newTimeline(events []detect.Event, labels []device.Label, duration float64) timeline {
	var t timeline
	add := func(name string, kinds []detect.Kind, detected []span) {
		labelled := row{name: name + ", labelled"}
		for _, l := range labels {
			if kind := detect.Kind(strings.ToLower(l.Name)); slices.Contains(kinds, kind) {
				labelled.spans = append(labelled.spans, span{l.Onset, l.End(), kind})
			}
		}
		if len(labelled.spans) > 0 {
			t, name = append(t, labelled), name+", detected"
		}
		t = append(t, row{name, detected})
	}
	for _, group := range states {
		var spans []span
		for _, e := range events {
			if slices.Contains(group.kinds, e.Kind) {
				if len(spans) > 0 {
					spans[len(spans)-1].end = e.Time
				}
				spans = append(spans, span{e.Time, duration, e.Kind})
			}
		}
		known := slices.ContainsFunc(spans, func(s span) bool { return s.kind != detect.Unknown })
		if group.name == "alarm" && known {
			spans = append([]span{{0, spans[0].start, detect.Clear}}, spans...)
		}
		if known {
			add(group.name, group.kinds, spans)
		}
	}
	moments := map[detect.Kind][]span{}
	for _, e := range events {
		if colours[e.Kind] == nil {
			moments[e.Kind] = append(moments[e.Kind], span{e.Onset, e.Onset, e.Kind})
		}
	}
	for _, kind := range slices.Sorted(maps.Keys(moments)) {
		add(string(kind), []detect.Kind{kind}, moments[kind])
	}
	if len(t) == 0 {
		t = timeline{{"state", []span{{0, duration, detect.Unknown}}}}
	}
	return t
}

// Ticks implements [plot.Ticker]. The first row is at the top.
func (t timeline) Ticks(_, _ float64) []plot.Tick {
	ticks := make([]plot.Tick, len(t))
	for i, r := range t {
		ticks[i] = plot.Tick{Value: -float64(i), Label: r.name}
	}
	return ticks
}

// Plot implements [plot.Plotter].
func (t timeline) Plot(c draw.Canvas, p *plot.Plot) {
	x, y := p.Transforms(&c)
	for i, r := range t {
		for _, s := range r.spans {
			if s.start > p.X.Max || s.end < 0 {
				continue
			}
			fill := colours[s.kind]
			if fill == nil {
				fill = ink
			}
			left := x(math.Max(s.start, 0))
			right := max(x(math.Min(s.end, p.X.Max)), left+0.7)
			box(c, fill, vg.Point{X: left, Y: y(-float64(i) - 0.38)}, vg.Point{X: right, Y: y(-float64(i) + 0.38)})
		}
	}
}

func box(c draw.Canvas, fill color.Color, lo, hi vg.Point) {
	c.FillPolygon(fill, []vg.Point{lo, {X: hi.X, Y: lo.Y}, hi, {X: lo.X, Y: hi.Y}})
}

// legend returns the states that appear in t.
func (t timeline) legend() []detect.Kind {
	var kinds []detect.Kind
	for _, group := range states {
		for _, kind := range group.kinds {
			appears := func(r row) bool { return slices.ContainsFunc(r.spans, func(s span) bool { return s.kind == kind }) }
			if slices.ContainsFunc(t, appears) && !slices.Contains(kinds, kind) {
				kinds = append(kinds, kind)
			}
		}
	}
	return kinds
}
