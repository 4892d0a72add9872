package text_test

import (
	"bytes"
	"math"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/stretchr/testify/require"

	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/device/text"
)

const events = "onset,duration,trial_type\n0,12.5,open\n12.5,1200.25,closed\n1212.75,n/a,blink\n"

func TestEventsAsPeopleSaveThem(t *testing.T) {
	forms := savedForms(t, events)
	forms["BIDS"] = strings.ReplaceAll(events, ",", "\t") + "n/a\t1\tlost\n"
	forms["other order"] = "Trial Type;extra;DURATION;Onset\nopen;x;12,5;0\nclosed;y;1.200,25;12,5\nblink;z;;1 212,75\n"
	forms["milliseconds"] = "start (ms),end (ms),label\n0,12500,open\n12500,1212750,closed\n1212750,,blink\n"
	forms["row of units"] = "onset,duration,value\nms,s,\n0,12.5,open\n12500,1200.25,closed\n1212750,0,blink\n"
	forms["units in cells"] = "onset,duration,stage\n0 s,12500 ms,open\n12.5 s,1200.25 s,closed\n1212.75 s,0 s,blink\n"
	forms["clock"] = "onset\tduration\tevent\n0:00:00\t12.5\topen\n0:00:12.5\t20:00.25\tclosed\n0:20:12.75\t0\tblink\n"
	for name, data := range forms {
		got, err := text.ReadEvents(strings.NewReader(data))
		require.NoError(t, err, name)
		require.Equal(t, []device.Label{{Duration: 12.5, Name: "open"}, {Onset: 12.5, Duration: 1200.25, Name: "closed"}, {Onset: 1212.75, Name: "blink"}}, got, name)
	}
}

func TestEventRefusals(t *testing.T) {
	const header = "onset,duration,trial_type\n"
	for data, want := range map[string]string{
		"":                                "no header row",
		"0,1,open\n":                      "no header row",
		header + "0,1,a\nsoon,1,b\n":      `line 3: column 1: "soon" is not a time`,
		header + ",1,a\n":                 `line 2: column 1: "" is not a time`,
		header + "0,#REF!,a\n":            `line 2: column 2: "#REF!" is not a time`,
		header + "5,-1,a\n":               "ends before it starts",
		header + "0,5,1,5,open\n":         "may part columns or mark decimals",
		header + "30,\"1,500\",a\n":       "may part thousands",
		header + "0,1,\xd1\xee\xed\n":     "save the file as UTF-8",
		"onset;duration;type\n30;1.500;a": "may part thousands",
	} {
		_, err := text.ReadEvents(strings.NewReader(data))
		require.ErrorContains(t, err, want, data)
	}
	_, err := text.ReadEvents(iotest.ErrReader(iotest.ErrTimeout))
	require.ErrorIs(t, err, iotest.ErrTimeout)
}

func FuzzEvents(f *testing.F) {
	for _, data := range savedForms(f, events) {
		f.Add([]byte(data))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		want, wantErr := text.ReadEvents(bytes.NewReader(data))
		for _, l := range want {
			require.True(t, l.Duration >= 0 && math.Abs(l.End()) <= math.MaxFloat64, "%+v", l)
		}
		got, err := text.ReadEvents(iotest.OneByteReader(bytes.NewReader(data)))
		require.Equal(t, wantErr, err)
		require.Equal(t, want, got)
	})
}

func TestEventNames(t *testing.T) {
	for data, want := range map[string]string{
		"onset,duration\n0,1\n1,1\n":                                        "n/a n/a",
		"onset,duration,sample,kind,channel\n0,1,0,eye,O1\n1,1,9,jaw,O2\n":  "eye jaw",
		"onset,duration,type,value\n0,1,Markers,open\n1,1,Markers,closed\n": "open closed",
		"onset,duration,type,value\n0,1,Markers,1\n1,1,Markers,2\n":         "1 2",
		"onset,duration,type,value\n0,1,open,1\n1,1,closed,2\n":             "open closed",
		"onset,duration,trial_type,value\n0,1,rest,open\n1,1,rest,closed\n": "open closed",
		"onset,duration,trial_type,value\n0,1,closed,1\n1,1,closed,2\n":     "closed closed",
		"onset,duration,trial_type,value\n0,1,n/a,open\n1,1,n/a,open\n":     "open open",
	} {
		got, err := text.ReadEvents(strings.NewReader(data))
		require.NoError(t, err)
		require.Equal(t, want, got[0].Name+" "+got[1].Name, data)
	}
	got, err := text.ReadEventFile(strings.NewReader(events + "n/a,1,lost\n"))
	require.NoError(t, err)
	require.Equal(t, []string{`line 5: the event "lost" is left out, since its onset is n/a`}, got.Problems)
}
