package eyelid

import "github.com/vigil/vigil/detect"

// longestBlink is in seconds.
const longestBlink = 0.5

// A debouncer makes one movement of the many overlapping windows that show it.
type debouncer struct {
	eyes
	class   int     // of the latest windows
	run     int     // how many they are
	start   float64 // when the first of them began
	closing movement
}

// push takes the class of a window that began at the given time.
func (v *debouncer) push(start float64, class int) movement {
	// A closing waits, in case an opening makes a blink of it.
	if v.closing.kind != "" && start > v.closing.onset+longestBlink && v.class != Opening {
		m := v.closing
		v.closing = movement{}
		return v.accept(m)
	}
	const leastRun, fullRun = 2, 4
	var m movement
	if class != v.class || v.run == fullRun {
		if v.run >= leastRun && v.run <= fullRun {
			m = v.complete(movement{onset: v.start + paperSpan/2, confidence: float64(v.run) / fullRun})
		}
	}
	if class != v.class {
		v.class, v.run, v.start = class, 0, start
	}
	v.run = min(v.run+1, fullRun+1)
	return m
}

// complete returns what the run of windows completes, if anything.
func (v *debouncer) complete(m movement) movement {
	switch waiting := v.closing; {
	case v.class == Closing && waiting.kind == "":
		m.kind = detect.Closing
		if !v.repeats(m) {
			v.closing = m
		}
	case v.class == Opening && waiting.kind != "":
		v.closing = movement{}
		return v.accept(movement{
			kind: detect.Blink, onset: waiting.onset, confidence: min(waiting.confidence, m.confidence),
			length: m.onset - waiting.onset + paperSpan/2,
		})
	case v.class == Opening:
		m.kind = detect.Opening
		if !v.repeats(m) {
			return v.accept(m)
		}
	}
	return movement{}
}
