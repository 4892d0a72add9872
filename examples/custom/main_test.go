package main

import (
	"io"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vigil/vigil/detect/detecttest"
	"github.com/vigil/vigil/detect/pipeline"
	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/device/sim"
	"github.com/vigil/vigil/internal/realdata"
)

func TestConforms(t *testing.T) {
	people, err := load(io.Discard, nil)
	require.NoError(t, err)
	model, err := method.Train(t.Context(), people, nil)
	require.NoError(t, err)
	detecttest.Conform(t, func(channels []device.Channel) (*pipeline.Detector, error) {
		return model.NewDetector(channels, pipeline.Options{})
	}, detecttest.Trial{Session: sim.Settings{Seed: 9, Script: sim.Calibration(), Channels: []string{"O2", "O1"}}, Least: 0.85})
}

func TestRun(t *testing.T) {
	var out strings.Builder
	require.NoError(t, run(t.Context(), &out, nil))
	require.Regexp(t, `(?s)simulated.*AUC 0\.[89]\d\d.* s open .* s closed `, out.String())
	require.ErrorContains(t, run(t.Context(), &out, []string{"nobody.edf"}), "nobody.edf")
}

func TestRealPeople(t *testing.T) {
	files, err := filepath.Glob(realdata.Path(t, "eyes-clinic") + "/*_calibration.edf.gz")
	require.NoError(t, err)
	people, err := load(io.Discard, files)
	require.NoError(t, err)
	auc, err := leaveOneSubjectOut(t.Context(), people)
	require.NoError(t, err)
	t.Logf("AUC %.3f over %d people", auc, len(people))
	require.Greater(t, auc, 0.7)
}
