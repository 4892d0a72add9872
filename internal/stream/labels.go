package stream

import (
	"cmp"
	"slices"
	"sort"
	"strings"

	"github.com/vigil/vigil/detect"
	"github.com/vigil/vigil/device"
)

// KindOf returns the name of a label as a kind of event, whatever its case and
// separators. "Eyes closed" is [detect.Closed].
func KindOf(l device.Label) detect.Kind {
	words := strings.FieldsFunc(strings.ToLower(l.Name), func(r rune) bool { return strings.ContainsRune(" \t_-", r) })
	if len(words) == 2 && (words[0] == "eyes" || words[0] == "eye") {
		words = words[1:]
	}
	return detect.Kind(strings.Join(words, "-"))
}

// Ignore labels time that is not to be trained on or scored.
const Ignore detect.Kind = "ignore"

// A Span is a stretch of time in one class.
type Span struct {
	Start, End float64
	Kind       detect.Kind
}

// A Timeline tells the class of a stretch of a recording.
type Timeline struct {
	Spans   []Span // in order, with neighbours of one class joined
	ignored []Span
}

// NewTimeline returns the timeline of the labels of the given kinds that have a
// duration. Where labels overlap the later one holds, and the earlier resumes.
func NewTimeline(labels []device.Label, kinds ...detect.Kind) Timeline {
	labels = slices.Clone(labels)
	slices.SortStableFunc(labels, func(a, b device.Label) int { return cmp.Compare(a.Onset, b.Onset) })
	var t Timeline
	for _, l := range labels {
		switch s := (Span{l.Onset, l.End(), KindOf(l)}); {
		case s.Kind == Ignore:
			t.ignored = overlay(t.ignored, s)
		case l.Duration > 0 && slices.Contains(kinds, s.Kind):
			t.Spans = overlay(t.Spans, s)
		}
	}
	return t
}

// seam is the gap in seconds that rounding may leave between labels that meet.
const seam = 0.002

// overlay lays s over spans, none of which began as a label later than s.
func overlay(spans []Span, s Span) []Span {
	i := sort.Search(len(spans), func(i int) bool { return spans[i].End >= s.Start-seam })
	under := slices.Clone(spans[i:])
	spans = spans[:i]
	add := func(s Span) {
		if n := len(spans) - 1; n >= 0 && spans[n].Kind == s.Kind && s.Start <= spans[n].End+seam {
			spans[n].End = max(spans[n].End, s.End)
			return
		}
		spans = append(spans, s)
	}
	for _, u := range under {
		if u.Start < s.Start || u.Start == u.End {
			add(Span{u.Start, min(u.End, s.Start), u.Kind})
		}
	}
	add(s)
	for _, u := range under {
		if u.End > s.End+seam {
			add(Span{max(u.Start, s.End), u.End, u.Kind})
		}
	}
	return spans
}

// Over returns the class that holds from start to end, or "" if none does or any
// of that time is ignored.
func (t Timeline) Over(start, end float64) detect.Kind {
	i := sort.Search(len(t.Spans), func(i int) bool { return t.Spans[i].End+seam >= end })
	if i == len(t.Spans) || t.Spans[i].Start-seam > start || t.Ignores(start, end) {
		return ""
	}
	return t.Spans[i].Kind
}

// Ignores reports whether any time between start and end is to be ignored.
func (t Timeline) Ignores(start, end float64) bool {
	i := sort.Search(len(t.ignored), func(i int) bool { return t.ignored[i].End > start })
	return i < len(t.ignored) && t.ignored[i].Start < end
}
