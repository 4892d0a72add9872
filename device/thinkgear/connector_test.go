package thinkgear

import (
	"bytes"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vigil/vigil/device/internal/devicetest"
)

const summaryJSON = `{"eSense":{"attention":87,"meditation":77},"eegPower":{"delta":1,"theta":2,"lowAlpha":3,"highAlpha":4,` +
	`"lowBeta":5,"highBeta":6,"lowGamma":7,"highGamma":8.5e2},"poorSignalLevel":200}` + "\r"

func rawsJSON(n int) string {
	var s strings.Builder
	for i := range n {
		fmt.Fprintf(&s, "{\"rawEeg\":%d}\r", 3*i-20)
	}
	return s.String()
}

var objects = devicetest.Case{Open: open, Data: []byte(rawsJSON(20) + summaryJSON + rawsJSON(20)), Recovers: 15}

func TestConnectorConformance(t *testing.T) {
	devicetest.Run(t, objects)
	devicetest.Steady(t, devicetest.Case{Open: open, Data: []byte(rawsJSON(rate) + summaryJSON)})
	assert.True(t, Match(objects.Data[5:40]))
	assert.False(t, Match([]byte(`{"status":"ok"} {"time":1}`)))
}

func TestConnectorObjects(t *testing.T) {
	r, err := NewReader(bytes.NewReader(slices.Concat(raws(1), []byte(
		`{"poorSignalLevel":0,"status":"scanning"}`+"\r"+`{ "rawEeg" : -7 }`+"\r\n"+summaryJSON+
			`{"blinkStrength":55}{"mentalEffort":-0.5}{"novel":null}{"rawEeg":1e999}`+"\r"+`{"rawEeg":8}`,
	))))
	require.NoError(t, err)
	got := devicetest.Read(t, r)
	assert.InDeltaSlice(t, []float64{0, -7 * scale}, got.Samples[0][:2], 0)
	assert.Equal(t, []int{2}, devicetest.NaNs(got.Samples[0]))
	assert.Equal(t, []bool{false, false, true, true}, got.NoContact[0])
	assert.Equal(t, Readings{
		Samples: 3, PoorSignal: 200, Attention: 87, Meditation: 77, Blinks: 1, BlinkStrength: 55,
		Bands: [8]float64{1, 2, 3, 4, 5, 6, 7, 850},
	}, r.Readings())
	assert.EqualValues(t, 1, got.Status.UnknownPackets)
	assert.EqualValues(t, 1, got.Status.BadPackets)
}

func TestStartConnector(t *testing.T) {
	const (
		authorise = `{"appKey":"a9993e364706816aba3e25717850c26c9cd0d89d","appName":"abc"}` + "\n"
		configure = `{"enableRawOutput":true,"format":"Json"}` + "\n"
	)
	peer := func(answer string) *devicetest.Peer {
		return &devicetest.Peer{Replies: map[string][]string{authorise: {answer}, configure: {rawsJSON(4)}}}
	}
	for app, want := range map[string][]string{"": {configure}, "abc": {authorise, configure}} {
		p := peer(`{"isAuthorized":true}` + "\r")
		r, err := StartConnector(p, app)
		require.NoError(t, err)
		assert.Equal(t, 4, devicetest.Read(t, r).Len())
		assert.Equal(t, want, p.Commands)
		assert.NoError(t, r.Stop())
	}
	_, err := StartConnector(peer(`{"isAuthorized":false}`), "abc")
	assert.ErrorContains(t, err, "refused to authorise")
	_, err = StartConnector(peer(""), "abc")
	assert.ErrorContains(t, err, "did not answer")
	_, err = StartConnector(&devicetest.Peer{Broken: true}, "")
	assert.ErrorIs(t, err, io.ErrClosedPipe)
}

func FuzzConnector(f *testing.F) {
	devicetest.Fuzz(f, devicetest.Case{Match: Match, Open: open, Data: []byte(rawsJSON(2) + summaryJSON)}, []byte(`{"isAuthorized":true,"status":"x"}`))
}

func BenchmarkConnector(b *testing.B) {
	devicetest.Bench(b, devicetest.Case{Open: open, Data: []byte(strings.Repeat(rawsJSON(rate)+summaryJSON, 60))})
}
