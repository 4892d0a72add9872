package lsl

import (
	"context"
	"encoding/json"
	"io"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/device/auto"
	"github.com/vigil/vigil/internal/netns"
)

// configs are read by both ends.
var configs = map[string]string{
	"multicast": "",
	"machine":   "[ports]\nIPv6 = disable\nBasePort = 17000\n[multicast]\nResolveScope = machine\n[lab]\nKnownPeers = {127.0.0.1}\nSessionID = bench 2\n",
}

// A peer is testdata/peer.py.
type peer struct {
	input  io.Closer // closing it ends an outlet
	output *json.Decoder
}

// withLiblsl runs body in a network namespace, since liblsl multicasts and listens on
// every address. That is the only place where a peer can be started.
func withLiblsl(t *testing.T, config string, body func(t *testing.T, start func(args ...string) peer)) {
	library := os.Getenv("VIGIL_LIBLSL")
	if library == "" || testing.Short() {
		t.Skip("set VIGIL_LIBLSL to the path of liblsl.so, and leave out -short, to test against it")
	}
	netns.Run(t, func(t *testing.T) {
		name := filepath.Join(t.TempDir(), "lsl_api.cfg")
		require.NoError(t, os.WriteFile(name, []byte(config), 0o600))
		t.Setenv("LSLAPICFG", name)
		body(t, func(args ...string) peer {
			cmd := exec.CommandContext(t.Context(), "python3", append([]string{"testdata/peer.py", library}, args...)...)
			cmd.Stderr = os.Stderr
			input, err := cmd.StdinPipe()
			require.NoError(t, err)
			output, err := cmd.StdoutPipe()
			require.NoError(t, err)
			require.NoError(t, cmd.Start())
			t.Cleanup(func() { _ = cmd.Wait() }) // The end of the test kills it.
			return peer{input, json.NewDecoder(output)}
		})
	})
}

// await returns the first stream that appears.
func await(ctx context.Context, t *testing.T, n *Network) Stream {
	streams, err := resolve(ctx, n, time.Minute, func(Stream) bool { return true })
	require.NoError(t, err)
	require.NotEmpty(t, streams)
	return streams[0]
}

func TestInletReadsLiblsl(t *testing.T) {
	for format := range numberFormats {
		t.Run(format, func(t *testing.T) {
			withLiblsl(t, configs["multicast"], func(t *testing.T, start func(...string) peer) {
				ctx := deadline(t)
				start("outlet", format, "130") // enough for int8's test values to wrap
				s := await(ctx, t, nil)
				assert.Equal(t, Stream{
					Name: "Amp", Type: "EEG", Channels: 130, Rate: 100, Format: format, SourceID: "amp-1", Session: "default",
					Host: s.Host, uid: s.uid, data: s.data, service: s.service,
				}, s)
				before := time.Now()
				in, err := Connect(ctx, s)
				require.NoError(t, err)
				defer func() { assert.NoError(t, in.Close()) }()
				assert.WithinRange(t, in.Info().Start.Add(20*time.Second), before, time.Now().Add(time.Second))
				assert.Equal(t, device.Channel{Label: "R&D <µ>", Rate: 100, Unit: "uV"}, in.Info().Channels[2])

				samples := take(t, in, 95)
				for i := range 95 {
					if x := float64(i); i < 30 || i >= 35 {
						assert.Equal(t, []float64{x, -1e3 * x, 1e6 * x, -x}, []float64{samples[0][i], samples[1][i], samples[2][i], samples[129][i]})
					} else {
						assert.True(t, math.IsNaN(samples[0][i]), "sample %d", i)
					}
				}
				assert.EqualValues(t, 5, in.Status().Lost)
			})
		})
	}
}

func TestLinkOutlastsLiblsl(t *testing.T) {
	withLiblsl(t, configs["machine"], func(t *testing.T, start func(...string) peer) {
		ctx := deadline(t)
		first := start("outlet", "float32", "3")
		assert.Equal(t, "bench 2", await(ctx, t, nil).Session)
		link := Link("", nil)
		back := false
		link.Stall, link.Notify = time.Hour, func(s string) { back = back || strings.Contains(s, "is back") }
		src, err := auto.Redial(ctx, link)
		require.NoError(t, err)
		defer func() { assert.NoError(t, src.Close()) }()
		assert.Equal(t, 94.0, take(t, src, 95)[0][94])

		require.NoError(t, first.input.Close())
		start("outlet", "float32", "3")
		for b := new(device.Block); !back; {
			require.NoError(t, src.Read(b))
		}
	})
}

func TestLiblslReadsOutlet(t *testing.T) {
	for name, config := range configs {
		t.Run(name, func(t *testing.T) {
			withLiblsl(t, config, func(t *testing.T, start func(...string) peer) {
				o, err := NewOutlet("vigil & <µ>", nil)
				require.NoError(t, err)
				inlet := start("inlet", "starts-with(name, 'vigil &') and channel_count=1", "3")
				var got struct {
					Text    string
					Seconds float64
				}
				require.NoError(t, inlet.output.Decode(&got))
				assert.Equal(t, "Markers", got.Text)
				assert.InDelta(t, 0, got.Seconds, 0.5, "both read the same clock")

				at := time.Now().Add(-100 * time.Second)
				for _, marker := range []string{"warning", "", strings.Repeat("é", 300)} {
					o.Push(marker, at)
					require.NoError(t, inlet.output.Decode(&got))
					assert.Equal(t, marker, got.Text)
					assert.True(t, got.Seconds > 99.5 && got.Seconds < time.Since(at).Seconds()+0.5, "the age is %v s", got.Seconds)
				}
				require.NoError(t, o.Close())
			})
		})
	}
}
