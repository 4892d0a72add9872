package emotiv

// A framing is a way to write reports one after another.
type framing int

const (
	lines  framing = iota // decimal numbers, a report to a line
	packed                // back to back
	padded                // each after a zero byte
)

// A kind tells what some bytes begin with.
type kind int

const (
	unfinished kind = iota
	junk
	remark // a line of text that is not a report
	motion
	eeg
)

const (
	maxLine = 512

	// A run is a series of reports whose counter advances by at most maxStep. Up
	// to maxMotion reports of motion come between them, and it spans at most
	// maxRun bytes.
	maxStep   = 8
	maxMotion = 4
	maxRun    = 8192
)

// A layout is one reading of a stream, right or wrong.
type layout struct {
	framing framing
	key     key
	wide    bool // 16 bits
	cycle   int  // of the counter

	report report // the last one read
}

// next reads what buf begins with, and returns its length.
func (l *layout) next(buf []byte) (int, kind) {
	n := reportSize
	switch l.framing {
	case lines:
		var k kind
		if n, k = l.line(buf); k != eeg {
			return n, k
		}
	case padded:
		if len(buf) > 0 && buf[0] != 0 {
			return 1, junk
		}
		n++
		fallthrough
	default:
		if len(buf) < n {
			return 0, unfinished
		}
		l.report = report(buf[n-reportSize:])
	}
	switch l.key.decrypt(&l.report); {
	case !l.wide || l.report[1] == typeEEG:
		return n, eeg
	case l.report[1] == typeMotion:
		return n, motion
	}
	return n, junk
}

// line reads a line into the report. It calls any report eeg.
func (l *layout) line(buf []byte) (int, kind) {
	fields, value, numeric := 0, -1, true
	for i, c := range buf {
		switch {
		case i == maxLine:
			return i, junk
		case c >= '0' && c <= '9':
			value = min(10*max(value, 0)+int(c-'0'), 256)
		case c == ' ' || c == '\t' || c == '\r' || c == '\n':
			if value >= 0 {
				l.report[fields%reportSize] = byte(value)
				fields, value, numeric = fields+1, -1, numeric && value < 256
			}
			if c != '\r' && c != '\n' {
				continue
			}
			if numeric && fields == reportSize {
				return i + 1, eeg
			}
			return i + 1, remark
		case c < ' ' || c > '~':
			return i + 1, junk
		default:
			numeric = false
		}
	}
	return 0, unfinished
}

// counter returns the place in the cycle of the last report read.
func (l *layout) counter() int {
	if l.wide {
		return int(l.report[0])
	}
	return min(int(l.report[0]), batterySlot)
}

// step returns how far the counter has advanced.
func (l *layout) step(from, to int) int { return ((to-from)%l.cycle + l.cycle) % l.cycle }

// A run describes the reports with which some bytes begin.
type run struct {
	length        int // in reports of EEG
	first, second int // the first counters
	broken        bool
}

// follow follows the counter through buf, for up to want reports, of which a third
// may come after a loss. A run that is shorter and not broken needs more bytes.
func (l *layout) follow(buf []byte, want int) (r run) {
	last, jumps, motions, typed := 0, 0, 0, 0
	for at := 0; r.length < want && !r.broken; {
		n, k := l.next(buf[at:])
		at += n
		switch k {
		case unfinished:
			return r
		case motion:
			motions++
		case eeg:
			counter := l.counter()
			switch r.length++; r.length {
			case 1:
				r.first = counter
			case 2:
				r.second = counter
			}
			if step := l.step(last, counter); r.length > 1 && step != 1 {
				jumps++
				r.broken = step == 0 || step > maxStep || jumps > want/3
			}
			// Reports of 16 bits with no motion between them count upwards as well.
			if !l.wide && l.report[1] == typeEEG {
				typed++
			}
			last, motions = counter, 0
		}
		r.broken = r.broken || k == junk || motions > maxMotion || at > maxRun || typed > want/2
	}
	return r
}

// steady reports whether no report was lost between the first two of a run. If one
// seems to have been, the first may be junk that happens to fit.
func (l *layout) steady(r run) bool { return r.length < 2 || l.step(r.first, r.second) == 1 }
