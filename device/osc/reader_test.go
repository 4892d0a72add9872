package osc

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/device/internal/datagram"
	"github.com/vigil/vigil/device/internal/devicetest"
)

func pad(text string) []byte { return append([]byte(text), make([]byte, 4-len(text)%4)...) }

// encode returns a message. An int is sent as int32, and a float64 as float32 unless it is a double.
func encode(address string, args ...any) []byte {
	tags, body := ",", []byte{}
	for _, a := range args {
		switch a := a.(type) {
		case int:
			tags, body = tags+"i", binary.BigEndian.AppendUint32(body, uint32(a))
		case float64:
			tags, body = tags+"f", binary.BigEndian.AppendUint32(body, math.Float32bits(float32(a)))
		case double:
			tags, body = tags+"d", binary.BigEndian.AppendUint64(body, math.Float64bits(float64(a)))
		case string:
			tags, body = tags+"s", append(body, pad(a)...)
		}
	}
	return slices.Concat(pad(address), pad(tags), body)
}

type double float64

func sample(x float64) []byte { return encode("/muse/eeg", x, x+1, x+2, x+3) }

func frame(packets ...[]byte) (data []byte) {
	for _, p := range packets {
		data = datagram.Append(data, p)
	}
	return data
}

func bundle(elements ...[]byte) []byte {
	return append([]byte("#bundle\x00\x00\x00\x00\x00\x00\x00\x00\x01"), frame(elements...)...)
}

func open(r io.Reader) (device.Source, error) { return NewReader(r, Settings{}) }

func decode(t *testing.T, packets ...[]byte) *devicetest.Result {
	t.Helper()
	return devicetest.Decode(t, open, frame(packets...))
}

func session() devicetest.Case {
	packets := [][]byte{encode("/muse/acc", 0.0, 0.0, 1.0)}
	for i := range 16 {
		packets = append(packets, sample(float64(800+i)))
	}
	packets[4] = bundle(packets[4], bundle(encode("/Marker/1", 1), sample(7)))
	packets[9] = encode("/muse/elements/horseshoe", 1.0, 4.0, 2.0, 1.0)
	packets[12] = encode("/muse/version", "7.8", double(1))
	return devicetest.Case{Open: open, Data: frame(packets...)}
}

func TestConforms(t *testing.T) { devicetest.Run(t, session()) }
func FuzzReader(f *testing.F)   { devicetest.Fuzz(f, session()) }

func TestSteady(t *testing.T) {
	devicetest.Steady(t, devicetest.Case{Open: open, Data: frame(
		sample(1), encode("/muse/gyro", 1.0), bundle(sample(2), encode("/muse/elements/horseshoe", 1.0, 1.0, 1.0, 1.0)),
	)})
}

func BenchmarkMinute(b *testing.B) {
	devicetest.Bench(b, devicetest.Case{Open: open, Data: bytes.Repeat(frame(sample(800)), 60*256)})
}

func TestBytesOnTheWire(t *testing.T) {
	r := decode(t, []byte("/muse/eeg\x00\x00\x00,fffff\x00\x00"+"\x44\x48\x00\x00\x3f\x80\x00\x00\xc0\x00\x00\x00\x3f\x00\x00\x00\x41\x20\x00\x00"))
	assert.Equal(t, [][]float64{{800}, {1}, {-2}, {0.5}, {10}}, r.Samples)
	assert.Equal(t, device.Channel{Label: "TP10", Rate: 256, Unit: "uV"}, r.Info.Channels[3])
	assert.Equal(t, device.Channel{Label: "AUX1", Rate: 256, Unit: "uV", Aux: true}, r.Info.Channels[4])
}

func TestDialects(t *testing.T) {
	for name, packet := range map[string][]byte{
		"Muse Direct":         encode("Person0/eeg/0", double(1), double(2), double(3), double(4)),
		"no prefix":           encode("/eeg", 1.0, 2.0, 3.0, 4.0),
		"MuseIO's time stamp": encode("/muse/eeg", 1.0, 2.0, 3.0, 4.0, 1700000000, 250),
		"whole numbers":       encode("/muse/eeg", 1, 2, 3, 4),
		"among the like":      bundle(encode("/muse/eeg/quantization", 8, 8, 8, 8), encode("/muse/notch_filtered_eeg", 9.0, 9.0, 9.0, 9.0), sample(1)),
	} {
		r := decode(t, packet)
		assert.Equal(t, [][]float64{{1}, {2}, {3}, {4}}, r.Samples, name)
		assert.Empty(t, r.Status.Problems, name)
	}
}

func TestContact(t *testing.T) {
	r := decode(t,
		encode("/muse/elements/horseshoe", 4.0, 2.0, 1.0, 1.0), sample(1),
		encode("/muse/elements/touching_forehead", 0), sample(2),
		encode("/muse/elements/touching_forehead", 1), encode("/muse/elements/horseshoe", 1, 1, 1, 4), sample(3),
	)
	assert.Equal(t, [][]bool{{true, true, false}, {false, true, false}, {false, true, false}, {false, true, true}}, r.NoContact)
}

func TestLabels(t *testing.T) {
	r := decode(t, sample(1), encode("/Marker/2", 1), encode("/muse/elements/blink", 0), sample(2), encode("/muse/elements/jaw_clench", 1))
	assert.Equal(t, []device.Label{{Onset: 1.0 / 256, Name: "/Marker/2"}, {Onset: 2.0 / 256, Name: "/muse/elements/jaw_clench"}}, r.Labels)

	r = decode(t, append([][]byte{sample(1)}, slices.Repeat([][]byte{encode("/Marker/1")}, 1000)...)...)
	assert.Len(t, r.Labels, 256)
	assert.Len(t, r.Status.Problems, 1)
}

func TestFirstHeadbandIsKept(t *testing.T) {
	r := decode(t,
		encode("Person1/elements/horseshoe", 4.0, 4.0, 4.0, 4.0),
		encode("Person0/eeg", 1.0, 1.0, 1.0, 1.0), encode("Person1/eeg", 9.0, 9.0, 9.0, 9.0), encode("Person0/eeg/1", 9.0, 9.0, 9.0, 9.0),
		encode("Person1/elements/touching_forehead", 0), encode("Person0/eeg", 2.0, 2.0, 2.0, 2.0),
	)
	assert.Equal(t, []float64{1, 2}, r.Samples[0])
	assert.Equal(t, []bool{false, false}, r.NoContact[0])
	assert.Equal(t, []string{`at 0.004 s, a second headband, "Person1/eeg", is ignored`}, r.Status.Problems)
}

func TestLoss(t *testing.T) {
	r := decode(t,
		encode("/muse/eeg", 1.0, 1.0, 1.0, 1.0, 1.0), sample(math.NaN()), sample(math.Inf(1)), encode("/muse/eeg", 1.0),
		encode("/muse/eeg/dropped_samples", 2), bundle(sample(5), []byte("junk")), sample(6),
	)
	assert.Equal(t, "[1 NaN NaN NaN NaN NaN 6]", fmt.Sprint(r.Samples[0]))
	assert.Len(t, devicetest.NaNs(r.Samples[4]), 6)
	assert.EqualValues(t, 5, r.Status.Lost)
	assert.EqualValues(t, 2, r.Status.BadPackets)
}

func TestRefusals(t *testing.T) {
	deep := sample(1)
	for range 100 {
		deep = bundle(deep)
	}
	for want, data := range map[string][]byte{
		"osc: no datagram came": nil,
		`such as "/muse/elements/alpha_absolute" come, but no raw EEG`: append(bytes.Repeat(frame(encode("/muse/elements/alpha_absolute", 1.0)), 1000), frame(sample(1))...),
		`"/muse/eeg" has 1 of a Muse's 4 values`:                       frame(encode("/muse/eeg", 1.0)),
		"what comes is not OSC":                                        frame(deep, []byte("hello"), nil),
		"a datagram claims 1751477356 bytes":                           []byte("hello"),
	} {
		_, err := open(bytes.NewReader(data))
		assert.ErrorContains(t, err, want)
	}
	_, err := NewReader(bytes.NewReader(frame(sample(1))), Settings{Rate: math.NaN()})
	require.ErrorContains(t, err, "the rate is NaN Hz")
}
