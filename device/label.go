package device

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// Find returns the index of the channel with the given label, or -1.
//
// An exact match comes first, then one that ignores case and decoration: "O2" finds
// "o2", "O2..", "EEG O2-Ref", "O2-LER", "RAW_O2" and "O2 Value". Other names for the same
// thing match too: "P7" and "T5", the references "A1" and "M1", "O2-M1" and "O2M1", and
// an OpenBCI's "Ch1" and "EXG Channel 0". Failing that, a lone electrode finds a
// derivation that starts with it, so "C3" finds "C3-A2" and "C3-A1+A2". Of equal matches
// the first that can be decoded wins. An Aux channel is found only by its own label, in
// any case.
func Find(channels []Channel, label string) int {
	want := electrodes(label)
	matches := []func(Channel) bool{
		func(c Channel) bool { return c.Label == label },
		func(c Channel) bool { return strings.EqualFold(c.Label, strings.TrimSpace(label)) },
		func(c Channel) bool { return !c.Aux && len(want) > 0 && slices.Equal(electrodes(c.Label), want) },
		func(c Channel) bool {
			have := electrodes(c.Label)
			return !c.Aux && len(want) == 1 && len(have) >= 2 && have[0] == want[0] && reference.MatchString(strings.Join(have[1:], " "))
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

// sitePattern matches the electrodes of the 10-10 system, the ears and the mastoids.
const sitePattern = `(?:fp|af|f|fc|ft|c|t|cp|tp|p|po|o|i|n)(?:z|\d\d?)|[am][12]`

var (
	word = regexp.MustCompile(`[\pL\pN]+`)
	site = regexp.MustCompile(`^(` + sitePattern + `)$`)
	// reference matches one electrode, or the mean of two, as in "(A1+A2)/2".
	reference = regexp.MustCompile(`^((` + sitePattern + `)( (` + sitePattern + `)( 2)?)?|[am]12)$`)
	// joined matches a derivation that is written as one word.
	joined = regexp.MustCompile(`^(` + sitePattern + `|e[12]|[lr]oc)(` + sitePattern + `)([am][12])?$`)
	// exg matches a channel of the OpenBCI GUI, which counts from zero.
	exg = regexp.MustCompile(`^exg channel (\d\d?)$`)

	decorations = []string{"eeg", "raw", "value", "pol", "ref", "le", "ler", "cle", "lm", "avg", "av", "avr", "car", "uv", "µv", "μv", "mv"}
	synonyms    = map[string]string{"t3": "t7", "t4": "t8", "t5": "p7", "t6": "p8", "a1": "m1", "a2": "m2"}
)

// electrodes splits a label into its words, in lower case and without those
// that only say what kind of signal it is.
func electrodes(label string) []string {
	all := word.FindAllString(strings.ToLower(label), -1)
	if m := exg.FindStringSubmatch(strings.Join(all, " ")); m != nil {
		n, _ := strconv.Atoi(m[1])
		return []string{"ch" + strconv.Itoa(n+1)}
	}
	var words []string
	for _, w := range all {
		if m := joined.FindStringSubmatch(w); m != nil {
			words = append(words, m[1:]...)
		} else {
			words = append(words, w)
		}
	}
	words = slices.DeleteFunc(words, func(w string) bool { return w == "" || slices.Contains(decorations, w) })
	if len(words) > 1 && words[0] == "eog" && strings.Contains(words[1], "eog") {
		words = words[1:]
	}
	for i, w := range words {
		words[i] = cmp.Or(synonyms[w], w)
	}
	return words
}
