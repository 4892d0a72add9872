package gaze

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/vigil/vigil/detect"
	"github.com/vigil/vigil/detect/pipeline"
	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/internal/stream"
)

// The roles, in the order in which a detector lists its leads.
const (
	eeg = iota
	heog
	left
	right
	reference
	eeg2
	roleCount
)

var roleNames = [roleCount]string{"eeg", "heog", "left", "right", "reference", "eeg2"}

// pairs are the left and right leads that show movements, best first.
var pairs = [][2]string{{"F7", "F8"}, {"LOC", "ROC"}, {"AF7", "AF8"}, {"C3", "C4"}}

// A montage holds a lead for each role. That of an empty role has the index -1.
type montage [roleCount]detect.Lead

func (m *montage) has(role int) bool { return m[role].Index >= 0 }
func (m *montage) hasSides() bool    { return m.has(heog) || m.has(left) }

// central reports whether the pair is the paper's, on which a movement is a pulse
// rather than a step.
func (m *montage) central() bool {
	return m.has(left) && device.Find([]device.Channel{{Label: m[left].Label}}, "C3") == 0
}

func (m *montage) drop(roles ...int) {
	for _, r := range roles {
		m[r] = detect.Lead{Role: roleNames[r], Index: -1}
	}
}

// only returns m with no roles but the given ones.
func (m *montage) only(roles ...int) *montage {
	part := *m
	for r := range roleCount {
		if !slices.Contains(roles, r) {
			part.drop(r)
		}
	}
	return &part
}

// A search says how to fill the roles.
type search struct {
	chosen  detect.Roles // by the caller
	trained detect.Roles // if not nil, no other role is filled
	paper   bool
	eyelid  bool // whether a lone channel without a name is eeg rather than heog
}

func (s search) assign(channels []device.Channel) (*montage, error) {
	chosen := detect.Roles{}
	for name, label := range s.chosen {
		chosen[strings.ToLower(name)] = label
	}
	switch l, r := chosen["left"] != "", chosen["right"] != ""; {
	case l != r:
		return nil, errors.New("the roles left and right must be chosen together")
	case l && chosen["heog"] != "":
		return nil, errors.New("the role heog and the pair left and right exclude each other")
	}
	roles := s.roles(channels, chosen)
	leads, err := pipeline.Assign(channels, roles, chosen)
	if err != nil {
		return nil, err
	}
	m := (*montage)(leads)
	lone := heog
	if s.eyelid {
		lone = eeg
	}
	if _, emptied := chosen[roleNames[lone]]; !emptied && len(stream.Used(leads)) == 0 && roles[lone].Labels != nil {
		roles[lone].Optional = false
		if leads, err := pipeline.Assign(channels, roles[lone:lone+1], nil); err == nil {
			m[lone] = leads[0]
		}
	}
	for r, name := range roleNames {
		if s.trained != nil && s.trained[name] == "" {
			m.drop(r)
		}
	}
	if !m.has(left) || !m.has(right) {
		m.drop(left, right)
	}
	if s.paper {
		m.drop(eeg2)
	}
	if m.has(left) && m[left].Index == m[right].Index {
		return nil, fmt.Errorf("channel %q is both left and right", m[left].Label)
	}
	return m, nil
}

func (s search) roles(channels []device.Channel, chosen detect.Roles) []pipeline.Role {
	roles := make([]pipeline.Role, roleCount)
	if label := s.trained["eeg"]; s.trained == nil || label != "" {
		roles[eeg] = pipeline.Occipital("").Trained(label)
	}
	for r, name := range roleNames {
		roles[r].Name, roles[r].Optional = name, true
		// A movement has another size and shape elsewhere, so nothing stands in.
		if label := s.trained[name]; r != eeg && label != "" {
			roles[r].Labels = []string{label}
		}
	}
	usable := func(label string) bool {
		c := device.Find(channels, label)
		return c >= 0 && channels[c].Err == nil
	}
	if s.trained == nil {
		roles[reference].Labels, roles[eeg2].Labels = []string{"Cz"}, []string{"O1"}
		single := []string{"HEOG", "EOGh", "EOG horizontal", "F8-F7", "ROC-LOC"}
		order := pairs
		if s.paper {
			order = slices.Concat(pairs[len(pairs)-1:], pairs)
		}
		pair := slices.IndexFunc(order, func(p [2]string) bool { return usable(p[0]) && usable(p[1]) })
		isChosen := func(role string) bool {
			_, ok := chosen[role]
			return ok
		}
		switch {
		case chosen["left"] != "":
		case pair >= 0 && !isChosen("left") && !isChosen("right") && chosen["heog"] == "" &&
			(s.paper || isChosen("heog") || !slices.ContainsFunc(single, usable)):
			roles[left].Labels, roles[right].Labels = order[pair][:1], order[pair][1:]
		default:
			roles[heog].Labels, roles[heog].Near = single, []string{"EOG"}
		}
	}
	// The best stand-in for the first lead is worth more than a second lead.
	if chosen["eeg"] == "" && !slices.ContainsFunc(roles[eeg].Labels, usable) {
		roles[eeg2].Labels = nil
	}
	return roles
}

// noEyelidLead and noSideLeads say what a source lacks.
func (s search) noEyelidLead() string {
	if label := s.trained["eeg"]; label != "" {
		return fmt.Sprintf("no channel %.24s, or one near it, for role eeg", label)
	}
	return "no channel O2, or one near it, for role eeg"
}

func (s search) noSideLeads() string {
	switch t := s.trained; {
	case t["heog"] != "":
		return fmt.Sprintf("no channel %.24s for role heog", t["heog"])
	case t["left"] != "":
		return fmt.Sprintf("no channels %.24s and %.24s for roles left and right", t["left"], t["right"])
	}
	return "no channel HEOG, nor F7 and F8, nor C3 and C4"
}

// narrow empties the roles that serve only a half of the method that is not wanted,
// or that lacks its main lead.
func (m *montage) narrow(eyelid, movement, paper bool) {
	if !eyelid || !m.has(eeg) {
		m.drop(eeg, eeg2)
	}
	if !movement {
		m.drop(heog, left, right)
	}
	if !m.has(eeg) && (!paper || !m.has(left)) {
		m.drop(reference)
	}
}
