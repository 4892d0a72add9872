package source

import (
	"bufio"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"net"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vigil/vigil/detect"
	"github.com/vigil/vigil/detect/monitor"
	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/device/lsl"
	"github.com/vigil/vigil/device/sim"
	"github.com/vigil/vigil/internal/netns"
)

// isolated runs body in a network namespace, with LSL's default configuration.
func isolated(t *testing.T, body func(t *testing.T)) {
	netns.Run(t, func(t *testing.T) {
		name := filepath.Join(t.TempDir(), "lsl_api.cfg")
		require.NoError(t, os.WriteFile(name, nil, 0o600))
		t.Setenv("LSLAPICFG", name)
		body(t)
	})
}

// A sender sends sample i of four channels.
type sender func(i int, values [4]float64)

const alertSeconds = 30

// driveToAlarm sends a driver who is alert and then keeps closing the eyes, on the given
// leads, and expects the monitor to raise an alarm only then.
func driveToAlarm(t *testing.T, spec string, s Settings, roles detect.Roles, rate float64, leads []string, send sender) {
	closures := slices.Repeat([]sim.Phase{{Duration: 15, Eyelid: sim.Held, Closure: 1}, {Duration: 3}}, 4)
	r, err := sim.Record(sim.Settings{
		Seed: 2, Person: sim.Person{Alpha: 30}, Rate: rate, Channels: leads, Dropouts: sim.Off,
		Script: append([]sim.Phase{{Duration: alertSeconds}}, closures...),
	})
	require.NoError(t, err)
	s.Derive(roles, "")
	ctx := deadline(t)
	sent := 0
	sendUntil := func(end int) {
		for ; sent < min(end, len(r.Samples[0])); sent++ {
			send(sent, [4]float64{r.Samples[0][sent], r.Samples[1][sent], r.Samples[2][sent], r.Samples[3][sent]})
		}
	}

	// Datagrams are lost until the port is open, so the first samples go out slowly.
	opening, opened := context.WithCancel(ctx)
	done := make(chan struct{})
	go func() {
		defer close(done)
		for ; opening.Err() == nil; time.Sleep(50 * time.Millisecond) {
			sendUntil(sent + 3)
		}
	}()
	src, err := Open(ctx, spec, s, nil)
	opened()
	<-done
	require.NoError(t, err)
	defer func() { assert.NoError(t, src.Close()) }()
	require.True(t, src.Live())
	missed := sent

	d, err := monitor.Builtin().NewDetector(src.Info().Channels, monitor.Options{Roles: roles})
	require.NoError(t, err)
	for b, read := new(device.Block), 0; sent < len(r.Samples[0]); read += len(b.Samples[0]) {
		sendUntil(missed + read + int(rate)/2) // No socket overflows with half a second.
		require.NoError(t, src.Read(b))
		for _, e := range d.Process(nil, b) {
			if e.Kind == detect.Advisory || e.Kind == detect.Warning {
				assert.Greater(t, sent, int(alertSeconds*rate), "a false alarm: %v", e)
				assert.Zero(t, src.Status().BadPackets)
				return
			}
		}
	}
	t.Fatalf("there was no alarm; the status is %+v", src.Status())
}

// udp returns a function that sends datagrams from loopback, whether or not anyone listens.
func udp(t *testing.T, address string) func([]byte) {
	to, err := net.ResolveUDPAddr("udp4", address)
	require.NoError(t, err)
	conn, err := net.ListenPacket("udp4", "127.0.0.1:0")
	require.NoError(t, err)
	t.Cleanup(func() { _ = conn.Close() })
	return func(p []byte) {
		_, err := conn.WriteTo(p, to)
		assert.NoError(t, err)
	}
}

func TestOSCToAlarm(t *testing.T) {
	isolated(t, func(t *testing.T) {
		send := udp(t, "127.0.0.1:5000")
		var s Settings
		s.Rate = 220
		driveToAlarm(t, "osc:127.0.0.1:5000", s, nil, 220, []string{"O1", "Fp1", "Fp2", "O2"}, func(_ int, values [4]float64) {
			p := []byte("/muse/eeg\x00\x00\x00,ffff\x00\x00\x00")
			for _, v := range values {
				p = binary.BigEndian.AppendUint32(p, math.Float32bits(float32(800+v)))
			}
			send(p)
		})
	})
}

func TestBrainFlowToAlarm(t *testing.T) {
	isolated(t, func(t *testing.T) {
		send := udp(t, "127.0.0.1:6677")
		var s Settings
		s.Format = "ganglion"
		require.NoError(t, s.addNames("Ch1=O2,Ch2=O1,Ch3=Fp1,Ch4=Cz"))
		var p []byte
		roles := detect.Roles{"occipital1": "O2-Cz"}
		driveToAlarm(t, "brainflow:127.0.0.1:6677", s, roles, 200, []string{"O2", "O1", "Fp1", "Cz"}, func(i int, v [4]float64) {
			p, _ = binary.Append(p, binary.LittleEndian, [15]float64{float64(i / 2 % 100), v[0], v[1], v[2], v[3], 13: 1.7e9 + float64(i)/200})
			if i%3 == 2 {
				send(p)
				p = p[:0]
			}
		})
	})
}

// serveLSL plays an outlet of four float32 channels at 250 Hz, which does not tell its
// time. It delivers the connection of the first feed.
func serveLSL(t *testing.T) <-chan net.Conn {
	const info = `<info><name>Cap</name><type>EEG</type><channel_count>4</channel_count><channel_format>float32</channel_format>
		<nominal_srate>250</nominal_srate><uid>1</uid><v4data_port>16572</v4data_port><v4service_port>16572</v4service_port><desc><channels>
		<channel><label>O2</label></channel><channel><label>O1</label></channel><channel><label>Fp1</label></channel></channels></desc></info>`
	service, err := net.ListenPacket("udp4", "127.0.0.1:16572")
	require.NoError(t, err)
	data, err := net.Listen("tcp4", "127.0.0.1:16572")
	require.NoError(t, err)
	t.Cleanup(func() { assert.NoError(t, errors.Join(service.Close(), data.Close())) })
	go func() {
		for request := make([]byte, 1024); ; {
			n, from, err := service.ReadFrom(request)
			if err != nil {
				return
			}
			words := strings.Fields(string(request[:n]))
			_, _ = service.WriteTo([]byte(words[len(words)-1]+"\r\n"+info), from)
		}
	}()
	feed := make(chan net.Conn, 1)
	go func() {
		for conn, err := data.Accept(); err == nil; conn, err = data.Accept() {
			if line, _ := bufio.NewReader(conn).ReadString('\n'); line != "LSL:fullinfo\r\n" {
				fmt.Fprintf(conn, "LSL/110 200 OK\r\nData-Protocol-Version: 110\r\n\r\n%s%s",
					lslSample(123456.789, [4]float64{4, -5, 6, -7}), lslSample(123456.789, [4]float64{2, -3, 4, -5}))
				feed <- conn
				return
			}
			fmt.Fprint(conn, info)
			_ = conn.Close()
		}
	}()
	return feed
}

func lslSample(stamp float64, values [4]float64) []byte {
	p := binary.LittleEndian.AppendUint64([]byte{2}, math.Float64bits(stamp))
	for _, v := range values {
		p = binary.LittleEndian.AppendUint32(p, math.Float32bits(float32(v)))
	}
	return p
}

func TestLSLToAlarm(t *testing.T) {
	isolated(t, func(t *testing.T) {
		feed := serveLSL(t)
		var conn net.Conn
		driveToAlarm(t, "lsl:", Settings{}, nil, 250, []string{"O2", "O1", "Fp1", "Fp2"}, func(i int, values [4]float64) {
			if conn == nil {
				select {
				case conn = <-feed:
				default:
					return
				}
			}
			_, err := conn.Write(lslSample(float64(i)/250, values))
			assert.NoError(t, err)
		})
	})
}

func TestLSLStreamsAreListed(t *testing.T) {
	isolated(t, func(t *testing.T) {
		serveLSL(t)
		outlet, err := lsl.NewOutlet("events", nil)
		require.NoError(t, err)
		defer func() { _ = outlet.Close() }()
		_, err = Open(deadline(t), "lsl:Muse", Settings{}, nil)
		assert.ErrorContains(t, err, `no signal named "Muse"; the streams are "Cap" (type "EEG", 4 × float32, 250 Hz, on ""); "events" (type "Markers"`)
	})
}

func TestBadListeners(t *testing.T) {
	for spec, want := range map[string]string{
		"osc:":                     "as in osc:0.0.0.0:5000",
		"osc:5000":                 "as in osc:0.0.0.0:5000",
		"brainflow:127.0.0.1":      "as in brainflow:225.1.1.1:6677",
		"brainflow:127.0.0.1:6677": "does not name its board",
	} {
		_, err := Open(deadline(t), spec, Settings{}, nil)
		assert.ErrorContains(t, err, want, spec)
	}
	var s Settings
	s.Format = "ganglion-wifi"
	assert.NoError(t, CheckFlags("brainflow:127.0.0.1:6677", s))
	assert.ErrorContains(t, CheckFlags("drive.edf", s), "there is no format")
	assert.ErrorContains(t, CheckFlags("brainflow:127.0.0.1:6677", Settings{}), "-format: brainflow: the stream does not name its board")
}
