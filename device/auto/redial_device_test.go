package auto_test

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"net"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vigil/vigil/detect"
	"github.com/vigil/vigil/detect/perclos"
	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/device/auto"
	"github.com/vigil/vigil/device/sim"
	"github.com/vigil/vigil/internal/realdata"
)

// sending returns a link to a device that sends each piece after a pause, and then
// goes away for good.
func sending(s auto.Settings, pause time.Duration, pieces ...[]byte) auto.Link {
	dialled := false
	return auto.Link{Settings: s, Dial: func(context.Context) (io.ReadWriteCloser, error) {
		if dialled {
			return nil, errors.New("gone")
		}
		dialled = true
		host, dev := net.Pipe()
		go func() { _, _ = io.Copy(io.Discard, dev) }()
		go func() {
			defer func() { _ = dev.Close() }()
			for _, p := range pieces {
				time.Sleep(pause)
				if _, err := dev.Write(p); err != nil {
					return
				}
			}
		}()
		return host, nil
	}}
}

// states returns the states of the eyes in the first seconds of src, as the
// channel with the given label shows them.
func states(t *testing.T, src device.Source, label string, seconds float64) []detect.Event {
	t.Helper()
	d, err := perclos.Builtin().NewDetector(src.Info().Channels, perclos.Options{Roles: detect.Roles{"eeg": label}})
	require.NoError(t, err)
	var events []detect.Event
	var b device.Block
	for n := 0; float64(n) < seconds*src.Info().Channels[0].Rate; n += len(b.Samples[0]) {
		require.NoError(t, src.Read(&b))
		events = d.Process(events, &b)
	}
	return slices.DeleteFunc(events, func(e detect.Event) bool {
		return e.Time > seconds || e.Kind != detect.Open && e.Kind != detect.Closed && e.Kind != detect.Unknown
	})
}

func thinkGearPacket(payload ...byte) []byte {
	sum := byte(0xff)
	for _, b := range payload {
		sum -= b
	}
	return slices.Concat([]byte{0xaa, 0xaa, byte(len(payload))}, payload, []byte{sum})
}

// The signal is that of open eyes throughout, so only the headset's own word can
// make the state unknown.
func TestHeadsetOnTheTableIsUnknown(t *testing.T) {
	for format, c := range map[string]struct {
		label  string
		rate   int
		encode func(i int, v float64, worn bool) []byte
	}{
		"thinkgear": {"Fp1", 512, func(i int, v float64, worn bool) []byte {
			count := int16(v / 0.22)
			p := thinkGearPacket(0x80, 2, byte(count>>8), byte(count))
			if i%512 == 0 {
				p = append(p, thinkGearPacket(2, map[bool]byte{false: 200}[worn])...)
			}
			return p
		}},
		"connector": {"Fp1", 512, func(i int, v float64, worn bool) []byte {
			p := fmt.Appendf(nil, "{\"rawEeg\":%.0f}\r", v/0.22)
			if i%512 == 0 {
				p = fmt.Appendf(p, "{\"poorSignalLevel\":%d}\r", map[bool]int{false: 200}[worn])
			}
			return p
		}},
		"emotiv": {"O2", 128, func(i int, v float64, worn bool) []byte {
			seven := slices.Repeat(binary.LittleEndian.AppendUint16(nil, uint16(32768+7.8*v)), 7)
			return slices.Concat([]byte{byte(i % 128), 0x10}, seven, []byte{0, map[bool]byte{true: 2}[worn]}, seven)
		}},
	} {
		t.Run(format, func(t *testing.T) {
			rec, err := sim.Record(sim.Settings{Seed: 1, Rate: float64(c.rate), Channels: []string{"O2"}, Script: []sim.Phase{{Duration: 16}}})
			require.NoError(t, err)
			pieces := make([][]byte, 16*8)
			for i, v := range rec.Samples[0] {
				worn := i < 4*c.rate || i >= 10*c.rate
				pieces[8*i/c.rate] = append(pieces[8*i/c.rate], c.encode(i, v, worn)...)
			}
			synctest.Test(t, func(t *testing.T) {
				src, err := auto.Redial(t.Context(), sending(auto.Settings{Format: format}, time.Second/8, pieces...))
				require.NoError(t, err)
				defer func() { assert.NoError(t, src.Close()) }()
				got := states(t, src, c.label, 20)
				require.Len(t, got, 4)
				for i, want := range []detect.Event{
					{Time: 1, Kind: detect.Open},
					{Time: 4.5, Kind: detect.Unknown, Reason: "no contact"},
					{Time: 11.5, Kind: detect.Open},
					{Time: 16.5, Kind: detect.Unknown, Reason: "lost"},
				} {
					assert.Equal(t, want.Kind, got[i].Kind)
					assert.Equal(t, want.Reason, got[i].Reason)
					assert.InDelta(t, want.Time, got[i].Time, 1)
				}
			})
		})
	}
}

func TestRealHeadsetsOffTheSkinAreUnknown(t *testing.T) {
	for _, c := range []struct {
		name, format, label string
		seconds             float64
	}{
		{"thinkgear/baseline.bytes", "", "Fp1", 13},
		{"emotiv/emotiv_dump_dev_hidraw", "emotiv:serial=7891", "O2", 30},
		{"emotiv/epocplus_UD20160103001874_2.bin", "emotiv:serial=1874", "O2", 7},
	} {
		src, err := auto.Open(realdata.Path(t, "formats", c.name), auto.Settings{Format: c.format})
		require.NoError(t, err)
		got := states(t, src, c.label, c.seconds)
		require.NoError(t, src.Close())
		require.Len(t, got, 1, c.name)
		assert.Equal(t, "no contact", got[0].Reason, c.name)
	}
}

func TestLinesAreJoinedAtAnyPoint(t *testing.T) {
	rows := strings.Repeat("515,498\r\n509,503\r\n", 100)
	for format, starts := range map[string][]string{
		"":                   {"", "8\r\n", "O1,O2\r\n", "O1 (\xb5V),O2 (\xb5V)\r\n"},
		"text":               {"\n", "\xf8\r\nO1,O2\r\n"},
		"text:columns=O1+O2": {"8\r\n", ",498\r\n", "\xff\xfe\x01\r\n", "\x00\xf8\n\xe0 3\r\n98\r\n"},
	} {
		for _, before := range starts {
			synctest.Test(t, func(t *testing.T) {
				src, err := auto.Redial(t.Context(), sending(auto.Settings{Format: format, Rate: 256}, 0, []byte(before+rows)))
				require.NoError(t, err, "%q", before)
				defer func() { assert.NoError(t, src.Close()) }()
				var b device.Block
				require.NoError(t, src.Read(&b))
				require.Len(t, b.Samples, 2, "%q", before)
				assert.Equal(t, []float64{515, 498}, []float64{b.Samples[0][0], b.Samples[1][0]}, "%q", before)
				assert.Equal(t, strings.Contains(format+before, "O2"), src.Info().Channels[1].Label == "O2", "%q", before)
			})
		}
	}
}
