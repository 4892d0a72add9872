package thinkgear

import (
	"io"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vigil/vigil/device/internal/devicetest"
)

var (
	standby   = string(packet(codeState, 1, 0))
	searching = string(packet(codeState, 1, 1))
	denied    = string(packet(codeDenied, 0))
	connected = string(packet(codeConnected, 2, 0x12, 0x34))
)

func TestDongleConnectsAndReconnects(t *testing.T) {
	const request = "\xc0\x12\x34"
	peer := &devicetest.Peer{Replies: map[string][]string{
		"\xc1": {denied},
		request: {
			searching + connected + string(raws(3)) + string(packet(codeDisconnected, 2, 0x12, 0x34)) + standby,
			string(packet(codeNotFound, 0)) + standby,
			connected + string(raws(2)),
		},
	}}
	r, err := StartDongle(peer, 0x1234)
	require.NoError(t, err)
	assert.Equal(t, Readings{Connected: true, Headset: 0x1234}, r.Readings())
	got := devicetest.Read(t, r)
	assert.Equal(t, 5, got.Len())
	require.Len(t, got.Status.Problems, 1)
	assert.Contains(t, got.Status.Problems[0], "lost headset 1234")
	require.NoError(t, r.Stop())
	assert.Equal(t, []string{"\xc1", request, request, request, "\xc1"}, peer.Commands)
}

func TestStoppedDongleIsNotAskedAgain(t *testing.T) {
	peer := &devicetest.Peer{Replies: map[string][]string{"\xc1": {"", standby}, "\xc2": {connected}}}
	r, err := StartDongle(peer, 0)
	require.NoError(t, err)
	require.NoError(t, r.Stop())
	devicetest.Read(t, r)
	assert.Equal(t, []string{"\xc1", "\xc2", "\xc1"}, peer.Commands)
}

func TestDongleFailures(t *testing.T) {
	for want, reply := range map[string]string{
		"found no such headset":    searching + string(packet(codeNotFound, 0)),
		"denied the request":       strings.Repeat(denied, maxDenials),
		"did not report a headset": searching,
	} {
		_, err := StartDongle(&devicetest.Peer{Replies: map[string][]string{"\xc2": {reply}}}, 0)
		assert.ErrorContains(t, err, want)
	}
	_, err := StartDongle(&devicetest.Peer{Broken: true}, 0)
	assert.ErrorIs(t, err, io.ErrClosedPipe)
}
