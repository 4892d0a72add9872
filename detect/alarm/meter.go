package alarm

// A mark is the state of the eyes during one step, as PERCLOS counts it.
type mark uint8

const (
	open mark = iota
	closed
	unknown
	marks
)

// A meter remembers the last [MaxWindow] seconds, and counts the marks in two spans of
// them. Time before the start is open, so that the first closure is not all of a window.
type meter struct {
	ring           []mark
	steps          int64
	window, recent span
}

// A span is the counts in the last so many steps.
type span struct {
	length int
	count  [marks]int
}

// at returns the mark of so many steps ago. The latest is at zero.
func (m *meter) at(ago int) *mark {
	n := int64(len(m.ring))
	return &m.ring[((m.steps-1-int64(ago))%n+n)%n]
}

// resize sets the lengths of the spans, and counts them afresh.
func (m *meter) resize(window, recent int) {
	m.window, m.recent = span{length: window}, span{length: recent}
	for _, s := range [...]*span{&m.window, &m.recent} {
		for ago := range s.length {
			s.count[*m.at(ago)]++
		}
	}
}

func (m *meter) add(k mark) {
	for _, s := range [...]*span{&m.window, &m.recent} {
		s.count[*m.at(s.length - 1)]--
		s.count[k]++
	}
	m.steps++
	*m.at(0) = k
}

// revise changes the known marks of the last n steps.
func (m *meter) revise(n int, k mark) {
	for ago := range min(n, len(m.ring)) {
		old := m.at(ago)
		if *old == unknown {
			continue
		}
		for _, s := range [...]*span{&m.window, &m.recent} {
			if ago < s.length {
				s.count[*old]--
				s.count[k]++
			}
		}
		*old = k
	}
}

// known returns the share of the window that is not unknown.
func (m *meter) known() float64 {
	return 1 - float64(m.window.count[unknown])/float64(m.window.length)
}

// share returns that of the window's known time which is closed, or zero if there is none.
func (m *meter) share() float64 {
	return float64(m.window.count[closed]) / float64(max(1, m.window.length-m.window.count[unknown]))
}
