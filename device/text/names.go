package text

import (
	"regexp"
	"slices"
	"strings"

	"github.com/vigil/vigil/device/internal/naming"
)

// A role is what a column holds.
type role int

const (
	unused role = iota
	signal
	stamps
	counter
	marker       // names an event where it is not zero
	state        // names the class of every row
	interpolated // not zero where the row stands in for a lost one
	valid        // zero where it does
	stimuli      // lists events, whose times and durations are listed in the next two columns
	spare        // an input that usually has no electrode
	quality      // zero without contact
	poorSignal   // NeuroSky's, from 0 for good to 200 for no contact
	horseshoe    // Muse's fit, from 1 for good to 4 for none
)

var (
	unitSuffix = regexp.MustCompile(`^(.*?)(?: ?[(\[] ?(?:in )?([^()\[\]]+?) ?[)\]]|(?: in |,? ?[ _/] ?)([^ _/]+))$`)
	lead       = regexp.MustCompile(`(?i)\d|e[eocmxk]g|^[a-z]{1,2}z$|resp`)
	otherUnits = []string{"g", "mg", "%", "hz", "bpm", "degc", "°c", "deg", "°", "deg/s", "m/s2", "m/s^2", "m/s²", "mmhg", "ohm", "kohm", "counts", "lsb", "a.u.", "au"}
)

// isLead reports whether a label looks like that of an electrode or a sensor.
func isLead(label string) bool { return len(label) <= 16 && lead.MatchString(label) }

// seconds returns the number of seconds in a unit of time, or zero.
func seconds(unit string) float64 {
	switch strings.TrimSuffix(strings.ToLower(unit), ".") {
	case "s", "sec", "secs", "second", "seconds":
		return 1
	case "ms", "msec", "millis", "millisecond", "milliseconds":
		return 1e-3
	case "us", "\u00b5s", "\u03bcs", "usec", "micros", "microsecond", "microseconds":
		return 1e-6
	case "ns", "nanos", "nanoseconds":
		return 1e-9
	case "min", "minutes":
		return 60
	}
	return 0
}

func isUnit(s string) bool {
	_, voltage := naming.Microvolts(s)
	return voltage || seconds(s) > 0 || slices.Contains(otherUnits, strings.ToLower(s))
}

// splitUnit parts a name such as "O2 (mV)" or "time_ms" from its unit.
func splitUnit(name string) (label, unit string) {
	if isUnit(name) && len(name) > 1 {
		return name, name
	}
	m := unitSuffix.FindStringSubmatch(name)
	// Outside brackets, the V of "EOG V" means vertical.
	if m == nil || m[1] == "" || !isUnit(m[2]+m[3]) || strings.EqualFold(m[3], "v") && strings.Contains(strings.ToLower(m[1]), "eog") {
		return name, ""
	}
	return m[1], m[2] + m[3]
}

// isUnitRow reports whether a row holds nothing but units.
func isUnitRow(cells []string) bool {
	n := 0
	for _, cell := range cells {
		if cell = strings.Trim(cell, "()[]"); isUnit(cell) {
			n++
		} else if !isMissing([]byte(cell)) {
			return false
		}
	}
	return n > 0
}

// roleOf returns the role that the name of a column gives it.
func roleOf(label, unit string) role {
	lower := strings.ToLower(label)
	words := naming.Words(label)
	has := func(these ...string) bool {
		return slices.ContainsFunc(words, func(w string) bool { return slices.Contains(these, w) })
	}
	joined := strings.Join(words, "")
	_, voltage := naming.Microvolts(unit)
	switch {
	case voltage:
		return signal
	case has("interpolated"):
		return interpolated
	case len(words) > 0 && words[0] == "cq":
		return quality
	case has("hsi"):
		return horseshoe
	case joined == "headbandon":
		return quality
	case has("marker", "markers", "trigger", "triggers", "trig", "stim", "stimulus", "sti", "event", "events", "annotation", "annotations", "comment", "comments", "note", "notes", "elements"):
		return marker
	case has("label", "labels", "class", "state", "stage", "condition", "target"), joined == "eyedetection", joined == "trialtype":
		return state
	case lower == "t", seconds(unit) > 0, strings.Contains(joined, "timestamp"),
		has("time", "times", "datetime", "date", "elapsed", "zeit", "temps", "tiempo", "tempo", "tijd", "tid", "czas"):
		return stamps
	case lower == "n", lower == "i", lower == "#", lower == "no", lower == "no.", lower == "nr", lower == "unnamed: 0",
		has("counter", "index", "idx", "seq", "sequence", "packet", "frame", "row"),
		slices.Contains([]string{"sampleno", "samplenr", "samplenum", "samplenumber", "sampleid", "samplecount"}, joined):
		return counter
	case has("id", "subject", "session", "epoch", "trial", "fs", "srate", "sampling"), joined == "samplerate":
		return unused
	}
	return signal
}

const decimal = `(\d+(?:[.,]\d+)?)`

var (
	rateText = regexp.MustCompile(`(?i)(?:\bsampl(?:e|ing)[ _-]?(?:rate|freq[a-z]*)|\bsampling|\b(?:sampled|recorded) at|\b(?:fs|srate|sfreq|abtastrate)|^\W*(?:rate|frequency))` +
		`[_ (\[]*(k?hz)?[)\]]?[\s"':=,;]*(?:eeg_)?` + decimal + `\s*(k?hz)?`)
	periodText = regexp.MustCompile(`(?i)\bsampl(?:e|ing)[ _-]?(?:interval|period)[\s"':=,;]*` + decimal + `\s*(\pL+)`)
	hertzText  = regexp.MustCompile(`(?i)(?:^|[\s(,;])` + decimal + ` ?(k?hz)\b`)
	filterText = regexp.MustCompile(`(?i)filter|notch|pass|band|cut|mains|line|stim|flicker|tone|sine|alpha`)
	unitText   = regexp.MustCompile(`(?i)\bunits?[\s"]*[:=,;\t][\s"]*([^\s,;"]+)`)
)

func statesRate(text string) bool { return statedRate([]string{text}) > 0 }

// statedRate returns the sampling rate that a preamble states, or zero.
func statedRate(preamble []string) float64 {
	for _, text := range preamble {
		if m := rateText.FindStringSubmatch(text); m != nil {
			return hertz(m[2], m[1]+m[3])
		}
		if m := periodText.FindStringSubmatch(text); m != nil {
			if period, _ := number([]byte(m[1]), 0); period*seconds(m[2]) > 0 {
				return 1 / (period * seconds(m[2]))
			}
		}
	}
	return 0
}

// mentionedRate returns a frequency in the preamble that may well be the rate.
func mentionedRate(preamble []string) float64 {
	for _, text := range preamble {
		if m := hertzText.FindAllStringSubmatch(text, 2); len(m) == 1 && !filterText.MatchString(text) && hertz(m[0][1], m[0][2]) > 60 {
			return hertz(m[0][1], m[0][2])
		}
	}
	return 0
}

func hertz(value, unit string) float64 {
	x, _ := number([]byte(value), '.') // nobody samples at 1,000 Hz meaning 1
	if strings.HasPrefix(strings.ToLower(unit), "k") {
		x *= 1000
	}
	return x
}

// statedUnit returns the unit of voltage that a preamble states, if any.
func statedUnit(preamble []string) string {
	for _, text := range preamble {
		if m := unitText.FindStringSubmatch(text); m != nil {
			if _, ok := naming.Microvolts(m[1]); ok {
				return m[1]
			}
		}
	}
	return ""
}
