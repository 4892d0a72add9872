package testkit

import (
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vigil/vigil/detect"
	"github.com/vigil/vigil/device"
)

// checkRoles checks that no choice of a role is passed over in silence, whatever its case.
func checkRoles[M, O any, D detect.Detector, P Model[M, O, D]](t *testing.T, model P, channels []device.Channel) {
	channels = append(slices.Clone(channels), device.Channel{Label: "spare", Rate: channels[0].Rate})
	leads := func(role, label string) ([]detect.Lead, error) {
		var o O
		reflect.ValueOf(&o).Elem().FieldByName("Roles").Set(reflect.ValueOf(detect.Roles{role: label}))
		d, err := model.NewDetector(channels, o)
		if err != nil {
			return nil, err
		}
		return any(d).(interface{ Leads() []detect.Lead }).Leads(), nil
	}
	_, err := leads("nose", "spare")
	require.ErrorContains(t, err, `no role "nose"`)
	_, names, _ := strings.Cut(err.Error(), "the roles are ")
	for _, role := range append(strings.Split(names, ", "), "ecd", "eeg1", "resp") {
		for _, label := range []string{"spare", ""} {
			got, err := leads(role, label)
			loud, loudErr := leads(strings.ToUpper(role), label)
			require.Equal(t, err == nil, loudErr == nil, "%s=%s in capitals", role, label)
			require.Equal(t, got, loud, "%s=%s in capitals", role, label)
			filled := slices.ContainsFunc(got, func(l detect.Lead) bool { return l.Role == role })
			noted := slices.ContainsFunc(got, func(l detect.Lead) bool { return strings.Contains(l.Notice, role+" is not used") })
			if label == "" {
				require.False(t, filled || noted, "%s is to stay empty: %v", role, got)
			} else {
				require.True(t, err != nil || filled || noted, "%s is neither used nor noted: %v", role, got)
			}
		}
	}
}
