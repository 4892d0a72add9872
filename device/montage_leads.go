package device

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
)

var againstAverage = regexp.MustCompile(`(?i)^(.+)-\s*(average|avg|av|car)$`)

// hasLead reports whether a label is that of a channel. Find alone would take O2 for O2-avg.
func hasLead(channels []Channel, label string) bool {
	c := Find(channels, label)
	return c >= 0 && (!againstAverage.MatchString(label) || againstAverage.MatchString(channels[c].Label))
}

// derive adds the lead with the given label, if that is a difference.
func (mix *mixer) derive(channels []Channel, label string) error {
	active, reference, err := splitLead(channels, label)
	if err != nil || reference == nil {
		return err
	}
	mix.channels = append(mix.channels, Channel{Label: label})
	return mix.subtract(reference, difference{active: active, output: len(mix.channels) - 1})
}

// splitLead returns the channels of which label is the difference. The reference is nil if
// it does not look like one.
func splitLead(channels []Channel, label string) (active int, reference []int, err error) {
	if parts := againstAverage.FindStringSubmatch(label); parts != nil {
		if active = Find(channels, parts[1]); active < 0 {
			return 0, nil, noChannel(channels, parts[1])
		}
		reference, err = averaged(channels)
		return active, reference, err
	}
	// A channel's own label may hold hyphens, so each is tried.
	for i, r := range label {
		if r != '-' {
			continue
		}
		left, right := strings.TrimSpace(label[:i]), strings.TrimSpace(label[i+1:])
		switch a, b := Find(channels, left), Find(channels, right); {
		case a < 0 && b >= 0:
			err = noChannel(channels, left)
		case a >= 0 && b < 0:
			err = noChannel(channels, right)
		case a < 0:
		case a == b:
			return 0, nil, errors.New("both sides are the same channel")
		case impliedReference(channels[a], left) != impliedReference(channels[b], right):
			return 0, nil, fmt.Errorf("%.40q and %.40q have different references", channels[a].Label, channels[b].Label)
		default:
			return a, []int{b}, nil
		}
	}
	return 0, nil, err
}

// impliedReference returns the reference of a channel that was asked for by its electrode
// alone, such as "a2" if C3 has found C3-A2, and otherwise "".
func impliedReference(c Channel, asked string) string {
	if have := electrodes(c.Label); len(have) == 2 && len(electrodes(asked)) == 1 {
		return have[1]
	}
	return ""
}

func (mix *mixer) rereference(channels []Channel, labels []string) error {
	if len(labels) == 0 {
		return nil
	}
	var reference []int
	var err error
	if len(labels) == 1 && slices.Contains([]string{Average, "avg", "car"}, strings.ToLower(strings.TrimSpace(labels[0]))) {
		if reference, err = averaged(channels); err != nil {
			return err
		}
		labels = nil
	}
	for _, label := range labels {
		c := Find(channels, label)
		if c < 0 {
			return noChannel(channels, label)
		}
		if !slices.Contains(reference, c) {
			reference = append(reference, c)
		}
	}
	var differences []difference
	for _, c := range eegChannels(channels) {
		differences = append(differences, difference{active: c, output: c})
		if a, b := channels[c], channels[reference[0]]; statedReference(a) != statedReference(b) {
			return fmt.Errorf("%.40q and %.40q have different references", a.Label, b.Label)
		}
	}
	if differences == nil {
		return errors.New("the source has no EEG channel")
	}
	return mix.subtract(reference, differences...)
}

// statedReference returns the electrode to which a label such as C3-A2 refers, or "".
func statedReference(c Channel) string {
	if have := electrodes(c.Label); len(have) == 2 && site.MatchString(have[0]) && site.MatchString(have[1]) {
		return have[1]
	}
	return ""
}

// averaged returns the channels of the average reference.
func averaged(channels []Channel) ([]int, error) {
	eeg := eegChannels(channels)
	if len(eeg) < 2 {
		return nil, fmt.Errorf("an average needs two EEG channels, and there are %d among %s", len(eeg), listLabels(channels))
	}
	for _, c := range eeg {
		if a, b := channels[eeg[0]], channels[c]; statedReference(a) != statedReference(b) {
			return nil, fmt.Errorf("%.40q and %.40q have different references", a.Label, b.Label)
		}
	}
	return eeg, nil
}

// otherSensor matches the labels of voltages that are not EEG. EXG1 to EXG8 are BioSemi's.
var otherSensor = regexp.MustCompile(`(?i)eog|ecg|ekg|emg|resp|flow|thor|abdo|snore|plet|gsr|temp|\b(exg\d|erg\d|loc|roc|chin|leg)\b`)

// eegChannels returns the channels that [Average] describes.
func eegChannels(channels []Channel) []int {
	byRate := map[float64][]int{}
	var most []int
	for c, ch := range channels {
		if !ch.Aux && ch.Err == nil && ch.Unit == Microvolts && !otherSensor.MatchString(ch.Label) {
			if byRate[ch.Rate] = append(byRate[ch.Rate], c); len(byRate[ch.Rate]) > len(most) {
				most = byRate[ch.Rate]
			}
		}
	}
	return most
}
