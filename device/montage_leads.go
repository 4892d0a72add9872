package device

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
)

var againstAverage = regexp.MustCompile(`(?i)^(.+)-\s*(average|avg|avr|av|car)$`)

// hasLead reports whether a label is that of a channel. Find alone would take O2 for O2-avg.
func hasLead(channels []Channel, label string) bool {
	c := Find(channels, label)
	return c >= 0 && (!againstAverage.MatchString(label) || againstAverage.MatchString(channels[c].Label))
}

// derive adds the lead with the given label, if that is a difference.
func (mix *mixer) derive(channels []Channel, label string) error {
	active, against, err := splitLead(channels, label)
	if err != nil || against == nil {
		return err
	}
	mix.channels = append(mix.channels, Channel{Label: label})
	return mix.subtract(against, difference{active: active, output: len(mix.channels) - 1})
}

// splitLead returns the channels of which label is the difference. Against is nil if it
// does not look like one.
func splitLead(channels []Channel, label string) (active int, against []int, err error) {
	if parts := againstAverage.FindStringSubmatch(label); parts != nil {
		if active = Find(channels, parts[1]); active < 0 {
			return 0, nil, noChannel(channels, parts[1])
		}
		against, err = averaged(channels)
		return active, against, err
	}
	// A channel's own label may hold hyphens, so each is tried.
	for i, r := range label {
		if r != '-' {
			continue
		}
		left, right := strings.TrimSpace(label[:i]), splitReference(channels, label[i+1:])
		active = Find(channels, left)
		against, missing := findAll(channels, right)
		switch {
		case active < 0 && missing == nil:
			err = noChannel(channels, left)
		case active >= 0 && missing != nil:
			err = missing
		case active < 0:
		case len(against) == 1 && against[0] == active:
			return 0, nil, errors.New("both sides are the same channel")
		default:
			// A label that is spelt out in full is taken at its word.
			if len(electrodes(left)) == 1 || len(electrodes(right[0])) == 1 {
				return active, against, shareReference(channels, append([]int{active}, against...))
			}
			return active, against, nil
		}
	}
	return 0, nil, err
}

// splitReference returns the labels in a reference such as A1+A2, unless it is one channel's own.
func splitReference(channels []Channel, text string) []string {
	if c := Find(channels, text); c >= 0 && strings.Contains(channels[c].Label, "+") {
		return []string{text}
	}
	return strings.Split(text, "+")
}

// findAll returns the channels with the given labels, each once.
func findAll(channels []Channel, labels []string) ([]int, error) {
	var found []int
	for _, label := range labels {
		c := Find(channels, label)
		if c < 0 {
			return nil, noChannel(channels, strings.TrimSpace(label))
		}
		if !slices.Contains(found, c) {
			found = append(found, c)
		}
	}
	return found, nil
}

// shareReference refuses channels whose labels refer them to different electrodes, as
// C3-A2 and C4-A1 do, since those would not cancel.
func shareReference(channels []Channel, used []int) error {
	stated := func(c int) string {
		words := electrodes(channels[c].Label)
		isMean := len(words) == 2 && strings.Contains(channels[c].Label, "+")
		if len(words) < 2 || isMean || !site.MatchString(words[0]) || !reference.MatchString(strings.Join(words[1:], " ")) {
			return ""
		}
		return strings.Join(words[1:], " ")
	}
	for _, c := range used {
		if stated(c) != stated(used[0]) {
			return fmt.Errorf("%.40q and %.40q have different references", channels[used[0]].Label, channels[c].Label)
		}
	}
	return nil
}

func (mix *mixer) rereference(channels []Channel, labels []string) error {
	if len(labels) == 0 {
		return nil
	}
	against, err := findAll(channels, labels)
	if len(labels) == 1 && againstAverage.MatchString("EEG-"+strings.TrimSpace(labels[0])) {
		against, err = averaged(channels)
	}
	eeg := eegChannels(channels)
	if err = cmp.Or(err, shareReference(channels, slices.Concat(against, eeg))); err != nil {
		return err
	}
	if eeg == nil {
		return errors.New("the source has no EEG channel")
	}
	differences := make([]difference, len(eeg))
	for i, c := range eeg {
		differences[i] = difference{active: c, output: c}
	}
	return mix.subtract(against, differences...)
}

// averaged returns the channels of the average reference.
func averaged(channels []Channel) ([]int, error) {
	eeg := eegChannels(channels)
	if len(eeg) < 2 {
		return nil, fmt.Errorf("an average needs two EEG channels, and there are %d among %s", len(eeg), listLabels(channels))
	}
	return eeg, shareReference(channels, eeg)
}

// otherSensor matches the labels of voltages that are not EEG. EXG1 to EXG8 are BioSemi's.
var otherSensor = regexp.MustCompile(`(?i)eog|ecg|ekg|emg|resp|flow|thor|abdo|snore|plet|gsr|temp|\b(exg\d|erg\d|loc|roc|chin|leg)\b`)

// eegChannels returns the channels that [Average] describes.
func eegChannels(channels []Channel) []int {
	alone := map[string]bool{}
	for _, ch := range channels {
		if words := electrodes(ch.Label); len(words) == 1 && !againstAverage.MatchString(ch.Label) {
			alone[words[0]] = true
		}
	}
	// A lead beside its own electrode, as in a recording of a montage, was derived from it.
	derived := func(label string) bool {
		words := electrodes(label)
		return len(words) > 0 && alone[words[0]] && (len(words) > 1 && strings.Contains(label, "-") || againstAverage.MatchString(label))
	}
	byRate := map[float64][]int{}
	var most []int
	for c, ch := range channels {
		if !ch.Aux && ch.Err == nil && ch.Unit == Microvolts && !otherSensor.MatchString(ch.Label) && !derived(ch.Label) {
			if byRate[ch.Rate] = append(byRate[ch.Rate], c); len(byRate[ch.Rate]) > len(most) {
				most = byRate[ch.Rate]
			}
		}
	}
	return most
}
