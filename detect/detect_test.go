package detect_test

import (
	"encoding/json"
	"fmt"
	"io"
	"math"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vigil/vigil/detect"
	"github.com/vigil/vigil/device"
)

func ExampleEvent() {
	e := detect.Event{Time: 12.25, Kind: detect.Closed, Onset: 11.5, Value: 0.93, HasValue: true}
	line, _ := json.Marshal(e)
	fmt.Printf("%v\n%s\n", e, line)
	// Output:
	// 12.25 s closed 0.93 (since 11.50 s)
	// {"time":12.25,"event":"closed","onset":11.5,"value":0.93}
}

func TestEventJSON(t *testing.T) {
	for want, e := range map[string]detect.Event{
		`{"time":3,"event":"perclos","value":0}`:       {Time: 3, Onset: 3, Kind: detect.PERCLOS, HasValue: true},
		`{"time":1,"event":"open","onset":0}`:          {Time: 1, Kind: detect.Open},
		`{"time":2,"event":"unknown","reason":"flat"}`: {Time: 2, Onset: 2, Kind: detect.Unknown, Reason: "flat"},
	} {
		got, err := json.Marshal(e)
		require.NoError(t, err)
		require.Equal(t, want, string(got))
		var back detect.Event
		require.NoError(t, json.Unmarshal(got, &back))
		require.Equal(t, e, back)
	}
	got, err := json.Marshal(detect.Event{Kind: detect.Open, Value: math.NaN(), HasValue: true})
	require.NoError(t, err)
	require.JSONEq(t, `{"time":0,"event":"open"}`, string(got))
	require.Error(t, json.Unmarshal([]byte(`{"time":"soon"}`), new(detect.Event)))
}

// ticker reports a blink for each block.
type ticker struct{ blocks float64 }

func (d *ticker) Reset() { d.blocks = 0 }

func (d *ticker) Process(dst []detect.Event, _ *device.Block) []detect.Event {
	d.blocks++
	return append(dst, detect.Event{Time: d.blocks, Kind: detect.Blink})
}

// unplugged fails where its source would end.
type unplugged struct{ device.Source }

func (u unplugged) Read(b *device.Block) error {
	if u.Source.Read(b) != nil {
		return io.ErrClosedPipe
	}
	return nil
}

func TestCollect(t *testing.T) {
	rec := &device.Recording{Channels: []device.Channel{{Rate: 1}}, Samples: [][]float64{{1, 2, 3}}}
	events, err := detect.Collect(new(ticker), rec.Source())
	require.NoError(t, err)
	require.Len(t, events, 3)

	kept, err := detect.Collect(new(ticker), unplugged{rec.Source()})
	require.ErrorIs(t, err, io.ErrClosedPipe)
	require.Equal(t, events, kept)

	d := new(ticker)
	for _, err := range detect.Events(d, rec.Source()) {
		require.NoError(t, err)
		break
	}
	require.Equal(t, 1.0, d.blocks)
}
