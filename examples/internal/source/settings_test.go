package source

import (
	"flag"
	"io"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vigil/vigil/detect"
	"github.com/vigil/vigil/device"
)

func parse(args ...string) (s Settings, err error) {
	f := flag.NewFlagSet("test", flag.ContinueOnError)
	f.SetOutput(io.Discard)
	Flags(f, new(string), &s)
	err = f.Parse(args)
	return s, err
}

func write(t *testing.T, text string) string {
	name := filepath.Join(t.TempDir(), "file")
	require.NoError(t, os.WriteFile(name, []byte(text), 0o600))
	return name
}

func TestMontageOfSourceAndTrainingFile(t *testing.T) {
	table := write(t, "Ch1,Ch2,A1\n10,50,0\n20,70,3\n")
	s, err := parse("-rate", "100", "-rename", "Ch1=O2, Ch2=O1", "-reference", "average")
	require.NoError(t, err)
	s.Derive(detect.Roles{"eeg": "O2-A1", "veog": ""}, "")
	want := [][]float64{{-10, -11}, {30, 39}, {-20, -28}, {10, 17}}

	src, err := Open(t.Context(), table, s, nil)
	require.NoError(t, err)
	defer func() { assert.NoError(t, src.Close()) }()
	r, err := device.ReadAll(src)
	require.NoError(t, err)
	assert.Equal(t, want, r.Samples)

	s.Format = "unicorn" // It is the board of -in, and no format of a file.
	r, err = Load(table, "brainflow:127.0.0.1:6677", s)
	require.NoError(t, err)
	assert.Equal(t, want, r.Samples)

	s.Format = ""
	s.Derive(detect.Roles{"eeg": "O2-A2"}, "")
	_, err = Open(t.Context(), table, s, nil)
	assert.ErrorContains(t, err, table+`: device: cannot derive "O2-A2": there is no channel "A2"`)
}

func TestLeadsOfASavedModelAreDerived(t *testing.T) {
	model := write(t, `{"format":"vigil-model","roles":{"a":"O2-A1","b":"O2-Cz","c":"A1-O2"},"model":{}}`)
	var s Settings
	s.Rate = 100
	s.Derive(detect.Roles{"c": ""}, model)
	src, err := Open(t.Context(), write(t, "O2,A1\n10,1\n20,2\n"), s, nil)
	require.NoError(t, err)
	defer func() { assert.NoError(t, src.Close()) }()
	require.Len(t, src.Info().Channels, 3)
	assert.Equal(t, "O2-A1", src.Info().Channels[2].Label)
}

func TestBadMontageFlags(t *testing.T) {
	for want, args := range map[string][]string{
		"is not LABEL=SITE":  {"-rename", "O2"},
		"Ch1 is given twice": {"-rename", "Ch1=O2", "-rename", "Ch1=O1"},
		"give average":       {"-reference", "+"},
	} {
		_, err := parse(args...)
		assert.ErrorContains(t, err, want)
	}
}
