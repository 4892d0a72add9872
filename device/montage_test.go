package device_test

import (
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/device/internal/devicetest"
	"github.com/vigil/vigil/device/openbci"
)

func ExampleMontage() {
	r := &device.Recording{
		Channels: []device.Channel{{Label: "Ch1", Rate: 250, Unit: "uV"}, {Label: "Ch2", Rate: 250, Unit: "uV"}},
		Samples:  [][]float64{{10, 20, 30}, {1, 2, 3}},
	}
	montage := device.Montage{Rename: map[string]string{"Ch1": "O2", "Ch2": "A1"}, Leads: []string{"O2-A1"}}
	src, err := montage.Apply(r.Source())
	if err != nil {
		fmt.Println(err)
		return
	}
	r, err = device.ReadAll(src)
	fmt.Println(r.Channels[2].Label, r.Samples[2], err)
	// Output: O2-A1 [9 18 27] <nil>
}

// powers returns a recording in which channel c holds 10^c times the samples 6 and 12.
func powers(labels string) *device.Recording {
	r := new(device.Recording)
	for c, label := range strings.Split(labels, ",") {
		r.Channels = append(r.Channels, device.Channel{Label: label, Rate: 100, Unit: "uV", Aux: strings.HasPrefix(label, "AUX")})
		r.Samples = append(r.Samples, []float64{6 * math.Pow10(c), 12 * math.Pow10(c)})
	}
	return r
}

func leads(labels ...string) device.Montage     { return device.Montage{Leads: labels} }
func reference(labels ...string) device.Montage { return device.Montage{Reference: labels} }

func renaming(pairs ...string) device.Montage {
	m := device.Montage{Rename: map[string]string{}}
	for pair := range slices.Chunk(pairs, 2) {
		m.Rename[pair[0]] = pair[1]
	}
	return m
}

func TestMontage(t *testing.T) {
	for _, c := range []struct {
		labels  string
		montage device.Montage
		want    string // each channel and its first sample
	}{
		{"O2,A1", device.Montage{}, "O2=6 A1=60"},
		{"O2,A1", leads("O2-A1", "o2-a1", "O2", "", "no-such"), "O2=6 A1=60 O2-A1=-54"},
		{"EEG O2-Ref,EEG A1-Ref", leads("O2 - A1"), "EEG O2-Ref=6 EEG A1-Ref=60 O2 - A1=-54"},
		{"EEG O2-Ref,EEG A1-Ref", leads("EEG A1-Ref-EEG O2-Ref"), "EEG O2-Ref=6 EEG A1-Ref=60 EEG A1-Ref-EEG O2-Ref=54"},
		{"O2,A1,EEG O2-A1", leads("O2-A1"), "O2=6 A1=60 EEG O2-A1=600"},
		{"O2,M1,M2,A1-A2", leads("O2-A1+A2"), "O2=6 M1=60 M2=600 A1-A2=6000 O2-A1+A2=-324"},
		{"O2,A1+A2", leads("O2-A1+A2"), "O2=6 A1+A2=60 O2-A1+A2=-54"},
		{"O2-M1,O1", leads("O2-A1"), "O2-M1=6 O1=60"},
		{"EXG Channel 0,EXG Channel 1", leads("Ch2-Ch1"), "EXG Channel 0=6 EXG Channel 1=60 Ch2-Ch1=54"},
		{"O2-Cz,O1-Cz", leads("O1-O2"), "O2-Cz=6 O1-Cz=60 O1-O2=54"},
		{"O2,O1,VEOG,AUX1", leads("O2-avg"), "O2=6 O1=60 VEOG=600 AUX1=6000 O2-avg=-27"},
		{"O2-AVG,O1-AVG", leads("O2-avg"), "O2-AVG=6 O1-AVG=60"},
		{"O2,O1,Cz,ECG,EXG1", reference(device.Average), "O2=-216 O1=-162 Cz=378 ECG=6000 EXG1=60000"},
		{"O2,A1,A2", reference("A1", "A2", "a1"), "O2=-324 A1=-270 A2=270"},
		{"O2,A1,O2-A1,O2-avg", reference(device.Average), "O2=-27 A1=27 O2-A1=600 O2-avg=6000"},
		{"O2,EXG1", reference("EXG1"), "O2=-54 EXG1=60"},
		{"O2,O1", device.Montage{Leads: []string{"O2-O1"}, Reference: []string{"O1"}}, "O2=-54 O1=0 O2-O1=-54"},
		{"O1,O2", renaming("O1", "O2", "O2", "O1"), "O2=6 O1=60"},
		{"O2,Ch2", renaming("Ch1", "O2"), "O2=6 Ch2=60"},
		{"TP9,AUX1", device.Montage{Rename: map[string]string{"aux1": "Oz"}, Reference: []string{"AVG"}}, "TP9=-27 Oz=27"},
	} {
		original := powers(c.labels)
		whole, err := c.montage.ApplyRecording(original)
		require.NoError(t, err, c.want)
		var got []string
		for i, ch := range whole.Channels {
			got = append(got, fmt.Sprintf("%s=%g", ch.Label, whole.Samples[i][0]))
		}
		assert.Equal(t, c.want, strings.Join(got, " "))
		assert.Equal(t, powers(c.labels), original)

		src, err := c.montage.Apply(original.Source())
		require.NoError(t, err)
		streamed := devicetest.Read(t, src)
		assert.Equal(t, whole.Channels, streamed.Info.Channels)
		assert.Equal(t, whole.Samples, streamed.Samples)
	}
}

func TestMontageRefuses(t *testing.T) {
	r := powers("O2,O1,Fpz-Cz,Pz-Oz,Resp,F3,F4")
	r.Channels[4].Rate, r.Channels[5].Unit, r.Channels[6].Err = 1, "g", errors.New("its range is empty")
	for want, m := range map[string]device.Montage{
		`cannot derive "O2-A1": there is no channel "A1" among ["O2" "O1"`: leads("O2-A1"),
		`there is no channel "P3"`:                       leads("P3-O1"),
		`there is no channel "P4"`:                       leads("P4-average"),
		`both sides are the same channel`:                leads("O2-o2"),
		`"Fpz-Cz" and "Pz-Oz" have different references`: leads("Fpz-Pz"),
		`"O2" and "Fpz-Cz" have different references`:    reference(device.Average),
		`"O1" and "Fpz-Cz" have different references`:    reference("O1"),
		`"Resp" in "uV" at 1 Hz`:                         leads("O2-Resp"),
		`"F3" in "g" at 100 Hz`:                          leads("O2-F3"),
		`channel "F4": its range is empty`:               leads("O2-F4"),
		`cannot re-reference: there is no channel "A2"`:  reference("A2"),
		`cannot rename: there is no channel "Ch1"`:       renaming("Ch1", "T7"),
		`two channels would be called "O1"`:              renaming("O2", "o1"),
		`which are the same channel`:                     renaming("O2", "T7", "o2", "T8"),
		`the new name of "O2" is empty`:                  renaming("O2", " "),
	} {
		_, err := m.Apply(r.Source())
		assert.ErrorContains(t, err, want)
	}
	_, err := reference(device.Average).ApplyRecording(powers("O2,EOG"))
	assert.ErrorContains(t, err, "an average needs two EEG channels")
	_, err = leads("O2-O1").ApplyRecording(&device.Recording{Channels: r.Channels})
	assert.ErrorContains(t, err, "samples for 0 of its 7 channels")
}

func TestSubtractionHidesNoFault(t *testing.T) {
	r := powers("O2,A1")
	r.Channels[1].Min, r.Channels[1].Max = -1000, 1000
	r.Samples = [][]float64{make([]float64, 400), make([]float64, 400)}
	for i := range 400 {
		r.Samples[0][i], r.Samples[1][i] = math.Sin(float64(i)), math.Cos(float64(i))
	}
	r.Samples[1][5] = math.NaN()
	r.Samples[1][20] = 1000                                     // a peak
	copy(r.Samples[1][98:], slices.Repeat([]float64{-1000}, 4)) // clipping, across two blocks
	clear(r.Samples[0][180:231])                                // a flat electrode
	clear(r.Samples[1][300:])                                   // a flat reference

	src, err := leads("O2-A1").Apply(r.Source())
	require.NoError(t, err)
	got := devicetest.Read(t, src)
	assert.Equal(t, []int{5, 100, 101, 229, 230}, devicetest.NaNs(got.Samples[2]))
	assert.Empty(t, devicetest.NaNs(got.Samples[0]))
}

// loose is a source whose second electrode is off the skin.
type loose struct{ device.Source }

func (l loose) Read(b *device.Block) error {
	err := l.Source.Read(b)
	b.NoContact[1] = true
	return err
}

func TestDerivedLeadLosesContact(t *testing.T) {
	src, err := leads("O2-A1", "A1-O1", "O2-O1").Apply(loose{powers("O2,A1,O1").Source()})
	require.NoError(t, err)
	var b device.Block
	require.NoError(t, src.Read(&b))
	assert.Equal(t, []bool{false, true, false, true, true, false}, b.NoContact)
}

func montageCase() devicetest.Case {
	var data []byte
	for i := range 256 {
		data = append(data, []byte{0: 0xa0, 1: byte(i), 4: byte(i), 7: byte(3 * i), 32: 0xc0}...)
	}
	m := device.Montage{Rename: map[string]string{"Ch1": "O2"}, Leads: []string{"O2-Ch2"}, Reference: []string{device.Average}}
	return devicetest.Case{Data: data, Open: func(r io.Reader) (device.Source, error) {
		src, err := openbci.NewReader(r, openbci.Settings{})
		if err != nil {
			return nil, err
		}
		return m.Apply(src)
	}}
}

func TestMontageConforms(t *testing.T) {
	c := montageCase()
	devicetest.Steady(t, c)
	c.Data = c.Data[:20*33]
	devicetest.Run(t, c)
}

func FuzzMontage(f *testing.F) {
	f.Add("EEG O2-Ref,A1,Fpz-Cz", "O2-A1", "average", "A1", "M2")
	f.Fuzz(func(t *testing.T, labels, lead, ref, old, name string) {
		m := device.Montage{Rename: map[string]string{old: name}, Leads: []string{lead}, Reference: strings.Fields(ref)}
		if src, err := m.Apply(powers(labels[:min(len(labels), 200)]).Source()); err == nil {
			require.NoError(t, devicetest.Read(t, src).Err)
		}
	})
}
