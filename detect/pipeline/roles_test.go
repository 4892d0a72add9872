package pipeline

import (
	"errors"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vigil/vigil/detect"
	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/internal/stream"
)

func named(labels ...string) []device.Channel {
	var channels []device.Channel
	for _, l := range labels {
		channels = append(channels, device.Channel{Label: l})
	}
	return channels
}

func TestAssign(t *testing.T) {
	roles := []Role{Occipital("right"), {Name: "left", Labels: []string{"O1"}, Optional: true}}

	leads, err := Assign(named("O1", "P8"), roles, nil)
	require.NoError(t, err)
	require.Equal(t, []detect.Lead{
		{Role: "right", Label: "P8", Index: 1, Notice: `there is no usable O2, so "P8" stands in as right`},
		{Role: "left", Label: "O1"},
	}, leads)

	leads, err = Assign(named("O1", "O2", "X"), roles, detect.Roles{"RIGHT": "x", "left": ""})
	require.NoError(t, err)
	require.Equal(t, detect.Roles{"right": "X"}, stream.Labels(leads))

	leads, err = Assign(named("ch1"), roles, nil)
	require.NoError(t, err)
	require.NotEmpty(t, leads[0].Notice)

	_, err = Assign(named("Fp1"), roles, nil)
	require.EqualError(t, err, `no channel O2, or one near it, for role right among "Fp1"; choose one in Roles, or as in -channels right=Fp1`)
	_, err = Assign(named("O2"), roles, detect.Roles{"left": "Oz"})
	require.EqualError(t, err, `no channel "Oz" for role left among "O2"`)
	_, err = Assign(named("O2"), roles, detect.Roles{"top": "O2"})
	require.EqualError(t, err, `no role "top"; the roles are right, left`)
	_, err = Assign([]device.Channel{{Label: "O2", Err: errors.New("no range")}}, roles, nil)
	require.EqualError(t, err, `channel "O2": no range`)
}

func TestTrainedRole(t *testing.T) {
	for _, test := range []struct {
		trained, want string
		have          []string
		notice        bool
	}{
		{"O1..", "O1", []string{"O2", "O1"}, false},
		{"O1..", "O2", []string{"Fp1", "O2"}, true},
		{"EEG O2-A1", "O2", []string{"O1", "O2"}, false},
	} {
		leads, err := Assign(named(test.have...), []Role{Occipital("eeg").Trained(test.trained)}, nil)
		require.NoError(t, err)
		require.Equal(t, test.want, leads[0].Label)
		require.Equal(t, test.notice, leads[0].Notice != "")
	}
}
