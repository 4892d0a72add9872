// Package naming interprets the labels and units that files give their signals.
package naming

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"
)

// Microvolts returns the number of microvolts in unit, and false if unit is not
// a voltage. Letter case does not matter: nobody records in megavolts.
func Microvolts(unit string) (float64, bool) {
	unit = strings.ToLower(strings.TrimSpace(unit))
	for _, volt := range []string{"volts", "volt", "v"} {
		prefix, ok := strings.CutSuffix(unit, volt)
		if !ok {
			continue
		}
		switch strings.TrimRight(prefix, " -") {
		case "":
			return 1e6, true
		case "m", "milli":
			return 1e3, true
		// After the micro sign and mu come a micro sign encoded twice, and
		// one that an encoding has lost.
		case "u", "micro", "\u00b5", "\u03bc", "\u00e2\u00b5", "?", "\ufffd":
			return 1, true
		case "n", "nano":
			return 1e-3, true
		}
	}
	return 1, false
}

// PowerOfTen returns the number of microvolts in a unit that is given as the exponent of
// a volt, as MNE-LSL writes it: "0" for volts and "-6" for microvolts.
func PowerOfTen(unit string) (float64, bool) {
	n, err := strconv.Atoi(strings.TrimSpace(unit))
	if err != nil || n > 0 || n < -12 {
		return 1, false
	}
	return math.Pow10(n + 6), true
}

// Biopotential reports whether a type of channel, such as "EEG", is a voltage.
func Biopotential(kind string) bool {
	return slices.Contains([]string{"eeg", "eog", "heog", "veog", "ecg", "ekg", "emg", "exg", "ecog", "seeg", "ieeg", "dbs"}, strings.ToLower(strings.TrimSpace(kind)))
}

// Words splits a label into lower-case words of letters, breaking also where
// the case rises: "Time_ms2" and "TimeMs" both give "time" and "ms".
func Words(label string) []string {
	var spaced strings.Builder
	var last rune
	for _, r := range label {
		if unicode.IsUpper(r) && unicode.IsLower(last) {
			spaced.WriteByte(' ')
		}
		spaced.WriteRune(unicode.ToLower(r))
		last = r
	}
	return strings.FieldsFunc(spaced.String(), func(r rune) bool { return !unicode.IsLetter(r) })
}

// Aux reports whether label names something that is not measured on the body,
// such as a clock, a counter, a trigger, a quality figure or a motion sensor.
func Aux(label string) bool {
	for _, w := range Words(label) {
		switch w {
		case "status", "trigger", "triggers", "trig", "stim", "sti", "event", "events", "sync",
			"counter", "time", "interpolated", "cq", "eq", "hsi", "quality", "impedance",
			"mot", "mag", "acc", "accx", "accy", "accz", "photic", "hypnogram":
			return true
		}
		for _, stem := range []string{"marker", "timestamp", "gyro", "accel", "magnet", "batt"} {
			if strings.HasPrefix(w, stem) {
				return true
			}
		}
	}
	return false
}

// NotVoltage reports whether label names something of the body that is no voltage, such
// as a temperature, or that a headset computes, such as the power of a band.
func NotVoltage(label string) bool {
	words := Words(label)
	joined := strings.Join(words, "")
	return slices.ContainsFunc(words, func(w string) bool { return slices.Contains(measures, w) }) ||
		slices.ContainsFunc(measures, func(m string) bool {
			return joined == "low"+m || joined == "high"+m || joined == "mid"+m || joined == m
		})
}

var measures = []string{
	"delta", "theta", "alpha", "beta", "gamma", "power", "attention", "meditation", "mellow", "concentration", "blinkstrength",
	"poorsignal", "poorsignallevel", "validation", "rssi", "temp", "temperature", "hr", "heartrate", "bpm", "pulse", "spo", "sao",
	"ppg", "gsr", "eda", "latitude", "longitude",
}
