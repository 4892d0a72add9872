package alphawave

import (
	"fmt"
	"slices"
	"strings"

	"github.com/vigil/vigil/detect"
	"github.com/vigil/vigil/detect/pipeline"
	"github.com/vigil/vigil/device"
)

// The places of the roles. Those from eeg2 on only add to the evidence of eeg.
const (
	eeg = iota
	veog
	eeg2
)

var roles = []pipeline.Role{
	pipeline.Occipital("eeg"),
	{
		Name:     "veog",
		Labels:   []string{"VEOG", "VEO", "EOGv", "EOG V", "V-EOG", "EOG vertical", "vertical EOG"},
		Near:     []string{"Fp1", "Fp2", "Fpz", "AF7", "AF8", "AF3", "AF4", "Fpz-Cz", "Fp1-F7", "Fp1-F3"},
		Optional: true,
	},
	{Name: "eeg2", Labels: []string{"O1"}, Optional: true},
	{Name: "eeg3", Labels: []string{"P8"}, Optional: true},
	{Name: "eeg4", Labels: []string{"P7"}, Optional: true},
}

// assign returns a lead for each of want, which has the places of roles. One that
// wants no label stays empty unless the caller chose it.
func assign(channels []device.Channel, want []pipeline.Role, chosen detect.Roles) ([]detect.Lead, error) {
	// The further leads wait, so as not to take the stand-in that eeg needs.
	first := slices.Clone(want)
	for i := eeg2; i < len(first); i++ {
		first[i].Labels = nil
	}
	leads, err := pipeline.Assign(channels, first, chosen)
	if err != nil {
		return nil, err
	}
	for i := veog; i < len(leads); i++ {
		if isChosen(chosen, i) {
			continue
		}
		c := leads[i].Index
		if i >= eeg2 && len(want[i].Labels) > 0 {
			c = device.Find(channels, want[i].Labels[0])
		}
		// A lead that nobody asked for is no reason to fail.
		leads[i].Index = -1
		taken := slices.ContainsFunc(leads, func(l detect.Lead) bool { return l.Index == c })
		if c >= 0 && !taken && channels[c].Err == nil && channels[c].Rate >= pipeline.MinRate && channels[c].Rate <= pipeline.MaxRate {
			leads[i].Index, leads[i].Label = c, channels[c].Label
		}
	}
	return leads, nil
}

// isChosen reports whether the caller has settled the role at the given place.
func isChosen(chosen detect.Roles, place int) bool {
	for name := range chosen {
		if strings.EqualFold(name, roles[place].Name) {
			return true
		}
	}
	return false
}

// uses reports whether the model can use a lead in the role at the given place.
func (m *Model) uses(place int) bool {
	return place == eeg || m.roles[roles[place].Name] != ""
}

// assign returns a lead for each role, which is empty if the model has no use for it.
func (m *Model) assign(channels []device.Channel, chosen detect.Roles) ([]detect.Lead, error) {
	want := slices.Clone(roles)
	for i, r := range roles {
		label := m.roles[r.Name]
		switch {
		case i == eeg:
			want[i] = r.Trained(label)
		case label == "":
			want[i].Labels, want[i].Near = nil, nil
		case i == veog && !m.body.StandIn:
			want[i].Labels, want[i].Near = append([]string{label}, r.Labels...), nil
		default:
			want[i].Labels, want[i].Near = []string{label}, nil
		}
	}
	leads, err := assign(channels, want, chosen)
	if err != nil {
		return nil, err
	}
	for i := range leads {
		if !m.uses(i) {
			leads[i].Index = -1
		}
	}
	if l := &leads[veog]; m.body.StandIn {
		l.Notice = fmt.Sprintf("%q stands in as veog, since it showed the eyelids in training", l.Label)
	}
	return leads, nil
}

// scalp returns the leads of EEG, empty or not, that the model was trained on.
func (m *Model) scalp(leads []detect.Lead) []detect.Lead {
	var scalp []detect.Lead
	for i, l := range leads {
		if i != veog && m.uses(i) {
			scalp = append(scalp, l)
		}
	}
	return scalp
}
