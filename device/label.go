package device

import (
	"regexp"
	"slices"
	"strings"
)

// Find returns the index of the channel with the given label, or -1.
//
// An exact match comes first, then one that ignores case and decoration: "O2"
// finds "o2", "O2..", "EEG O2-Ref", "EEG.O2" and "RAW_O2", and "P7" finds its old
// name "T5". Failing that, a lone electrode finds a derivation that starts with
// it, so "C3" finds "C3-A2". Of equal matches the first that can be decoded wins.
// An Aux channel is found only by its own label, in any case.
func Find(channels []Channel, label string) int {
	want := electrodes(label)
	matches := []func(Channel) bool{
		func(c Channel) bool { return c.Label == label },
		func(c Channel) bool { return strings.EqualFold(c.Label, strings.TrimSpace(label)) },
		func(c Channel) bool { return !c.Aux && len(want) > 0 && slices.Equal(electrodes(c.Label), want) },
		func(c Channel) bool {
			have := electrodes(c.Label)
			return !c.Aux && len(want) == 1 && len(have) == 2 && have[0] == want[0] && site.MatchString(have[1])
		},
	}
	broken := -1
	for _, match := range matches {
		for i, c := range channels {
			switch {
			case !match(c):
			case c.Err == nil:
				return i
			case broken < 0:
				broken = i
			}
		}
		if broken >= 0 {
			break
		}
	}
	return broken
}

var (
	word = regexp.MustCompile(`[\pL\pN]+`)
	// site matches the electrodes of the 10-10 system, the ears and the mastoids.
	site = regexp.MustCompile(`^((fp|af|f|fc|ft|c|t|cp|tp|p|po|o|i|n)(z|\d\d?)|[am][12])$`)

	decorations = []string{"eeg", "raw", "pol", "ref", "le", "avg", "av", "car", "uv", "µv", "μv", "mv"}
	oldNames    = map[string]string{"t3": "t7", "t4": "t8", "t5": "p7", "t6": "p8"}
)

// electrodes splits a label into its words, in lower case and without those
// that only say what kind of signal it is.
func electrodes(label string) []string {
	words := word.FindAllString(strings.ToLower(label), -1)
	words = slices.DeleteFunc(words, func(w string) bool { return slices.Contains(decorations, w) })
	if len(words) > 1 && words[0] == "eog" && strings.Contains(words[1], "eog") {
		words = words[1:]
	}
	for i, w := range words {
		if name, ok := oldNames[w]; ok {
			words[i] = name
		}
	}
	return words
}
