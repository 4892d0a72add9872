package stream

import (
	"fmt"
	"slices"
	"strings"

	"github.com/vigil/vigil/detect"
	"github.com/vigil/vigil/device"
)

// List names the first few channels, for an error message.
func List(channels []device.Channel) string {
	const most = 16
	var labels []string
	for _, c := range channels[:min(most, len(channels))] {
		labels = append(labels, fmt.Sprintf("%.24q", c.Label))
	}
	switch {
	case len(channels) == 0:
		return "no channels"
	case len(channels) > most:
		return fmt.Sprintf("%s and %d more", strings.Join(labels, ", "), len(channels)-most)
	}
	return strings.Join(labels, ", ")
}

// Used returns the leads that have a channel.
func Used(leads []detect.Lead) []detect.Lead {
	return slices.DeleteFunc(slices.Clone(leads), func(l detect.Lead) bool { return l.Index < 0 })
}

// Labels returns the roles of the leads that have a channel, as a model keeps them.
func Labels(leads []detect.Lead) detect.Roles {
	roles := detect.Roles{}
	for _, l := range Used(leads) {
		roles[l.Role] = l.Label
	}
	return roles
}
