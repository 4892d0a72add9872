package device_test

import (
	"errors"
	"fmt"
	"io"
	"math"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vigil/vigil/device"
)

func ExampleFind() {
	channels := []device.Channel{{Label: "Fp1."}, {Label: "EEG O2-Ref"}, {Label: "C3-A2"}}
	fmt.Println(device.Find(channels, "o2"), device.Find(channels, "C3"), device.Find(channels, "Pz"))
	// Output: 1 2 -1
}

func TestFind(t *testing.T) {
	for want, labels := range map[string][]string{
		"O2": {"o2", "O2..", " O2 ", "EEG O2-Ref", "EEG O2-LE", "EEG.O2", "RAW_O2", "O2 (uV)", "O2-A1", "O2:M1", "O2-Cz",
			"O2M1", "O2A1", "O2-LER", "EEG O2-CLE", "O2-A1+A2", "O2-A1A2", "O2A1A2", "O2-(M1+M2)/2", "O2 Value"},
		"O2-A1":          {"O2-M1", "O2M1", "EEG O2:A1"},
		"M2":             {"A2"},
		"Ch1":            {"EXG Channel 0"},
		"EXG Channel 15": {"Ch16"},
		"P7":             {"T5", "EEG T5-REF"},
		"Fpz-Cz":         {"EEG Fpz-Cz", "FPZ-CZ"},
		"VEOG":           {"vEOG", "EOG VEOG"},
	} {
		for _, label := range labels {
			require.Equal(t, 1, device.Find([]device.Channel{{Label: "x"}, {Label: label}}, want), label)
		}
	}
	for _, label := range []string{"PO2", "SpO2", "CQ_O2", "O2 quality", "POW.O2.Alpha", "P4-O2", "O21", "O2 Quality", "P4O2", ""} {
		require.Equal(t, -1, device.Find([]device.Channel{{Label: label}}, "O2"), label)
	}
	require.Equal(t, 1, device.Find([]device.Channel{{Label: "O2-A1"}, {Label: "O2.."}}, "O2"))
	require.Equal(t, -1, device.Find([]device.Channel{{Label: "O2..", Aux: true}}, "O2"))
	require.Equal(t, 1, device.Find([]device.Channel{{Label: "A1"}, {Label: "M1"}}, "m1"))
	broken := device.Channel{Label: "O2", Err: errors.New("no range")}
	require.Equal(t, 1, device.Find([]device.Channel{broken, {Label: "O2"}}, "O2"))
	require.Equal(t, 0, device.Find([]device.Channel{broken}, "O2"))
}

func mixedRates() *device.Recording {
	return &device.Recording{
		Channels: []device.Channel{{Label: "a", Rate: 2.5}, {Label: "b", Rate: 0.5}},
		Samples:  [][]float64{{0, 1, 2, 3, 4, 5, 6, 7, 8, 9}, {10, 11}},
		Labels:   []device.Label{{Onset: 0, Duration: 3, Name: "open"}, {Onset: 3.5, Name: "beep"}},
	}
}

func TestReplayAndReadAll(t *testing.T) {
	want := mixedRates()
	got, err := device.ReadAll(want.Source())
	require.NoError(t, err)
	require.Equal(t, want, got)
	require.Equal(t, 4.0, got.Duration())
	require.ErrorIs(t, new(device.Recording).Source().Read(new(device.Block)), io.EOF)
}

func TestSlice(t *testing.T) {
	part := mixedRates().Slice(2, 3.5)
	require.Equal(t, [][]float64{{5, 6, 7, 8}, {11}}, part.Samples)
	require.Equal(t, []device.Label{{Onset: 0, Duration: 1, Name: "open"}}, part.Labels)
	require.Equal(t, mixedRates(), mixedRates().Slice(-1, math.Inf(1)))
	require.Zero(t, mixedRates().Slice(3, 1).Duration())
}

// faulty is off the skin for its one block, and then fails.
type faulty struct {
	device.Source
	read bool
}

func (f *faulty) Read(b *device.Block) error {
	if f.read {
		return io.ErrClosedPipe
	}
	f.read = true
	err := f.Source.Read(b)
	b.NoContact[1] = true
	return err
}

func TestReadAllKeepsWhatCameBeforeAnError(t *testing.T) {
	got, err := device.ReadAll(&faulty{Source: mixedRates().Source()})
	require.ErrorIs(t, err, io.ErrClosedPipe)
	require.Equal(t, []float64{0, 1, 2}, got.Samples[0])
	require.True(t, math.IsNaN(got.Samples[1][0]))
}

// boastful claims a duration.
type boastful struct {
	device.Source
	claim float64
}

func (s boastful) Info() device.Info {
	info := s.Source.Info()
	info.Duration = s.claim
	return info
}

func TestReadAllDoesNotTrustTheDuration(t *testing.T) {
	for _, claim := range []float64{4, 1, 1e7, -1, math.Inf(1), math.NaN()} {
		got, err := device.ReadAll(boastful{mixedRates().Source(), claim})
		require.NoError(t, err)
		require.Equal(t, mixedRates(), got)
		require.Less(t, cap(got.Samples[0]), 200)
	}
}
