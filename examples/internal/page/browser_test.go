package page

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/vigil/vigil/detect"
	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/examples/internal/browsertest"
	"github.com/vigil/vigil/examples/internal/calibrate"
)

func banner(state string, ringing bool) string {
	return fmt.Sprintf(`document.body.dataset.state == %q && document.body.dataset.ringing == "%t"`, state, ringing)
}

func says(text string) string { return fmt.Sprintf(`document.body.innerText.includes(%q)`, text) }

// Every step waits for a state and repeats what leads to it, so that a machine slow
// enough to make the page stale or cut it off only delays the test.
func TestInBrowser(t *testing.T) {
	tab := browsertest.Start(t)
	const label = `<b id=bold>O2</b>`
	var (
		current atomic.Pointer[Server]
		now     float64
	)
	restart := func() *Server {
		s := unbound("0.0.0.0:80")
		s.guard.token = "known"
		s = newServer(s.guard, About{Source: label, Advisory: 0.08, Warning: 0.12})
		show(s, label)
		current.Store(s)
		return s
	}
	s := restart()
	front := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if s := current.Load(); s != nil {
			s.http.Handler.ServeHTTP(w, r)
		} else {
			http.Error(w, "away", http.StatusBadGateway)
		}
	}))
	defer front.Close()
	defer front.CloseClientConnections()
	defer current.Store(nil)
	flow := func() { now++; publish(s, now) }
	acknowledge := func(state string) {
		t.Helper()
		tab.Until(banner(state, false)+" && "+says("Acknowledged"), flow, tab.Click("#action"))
	}

	tab.Open(front.URL + "/?token=known")
	tab.Until(banner("clear", false)+" && "+says("Sound off"), flow)
	tab.Until(says(label), flow)
	require.Equal(t, true, tab.Eval(`!document.querySelector("#bold")`))
	require.Equal(t, true, tab.Eval(`document.documentElement.scrollWidth <= innerWidth`))
	tab.Until(`(c => c.getContext("2d").getImageData(c.width/2, 0, 40, c.height).data.some((v, i) => i%4 == 1 && v > 150))(
		document.querySelector("#signal canvas"))`, flow)
	tab.Until(says("Sound armed"), flow, tab.Click("#sound"))

	for _, kind := range []detect.Kind{detect.Advisory, detect.Warning, detect.SignalLost} {
		tab.Eval(`spy.notes = spy.buzzes = 0`)
		publish(s, now, kind)
		tab.Until(banner(string(kind), true)+" && spy.notes > 0 && spy.buzzes > 0", flow)
		acknowledge(string(kind))
	}
	tab.Until(`(() => { window.heard ??= []; heard.push(spy.notes); return heard.at(-35) === spy.notes })()`, flow)

	publish(s, now, detect.Clear)
	tab.Until(banner("stale", false)+` && document.body.dataset.old == "true"`, func() {
		s.mu.Lock()
		defer s.mu.Unlock()
		s.arrived = time.Now().Add(-3 * time.Second)
	})
	tab.Until(banner("clear", false), flow)

	current.Store(nil)
	front.CloseClientConnections()
	tab.Until(banner("offline", true)+" && "+says("Connection lost"), front.CloseClientConnections)
	acknowledge("offline")

	// The alarms of a new run sound, although their ids have been used before.
	s = restart()
	publish(s, now, detect.Warning)
	tab.Until(banner("warning", true), flow)
	publish(s, now, detect.Clear)

	cue := func(c calibrate.Cue) func() {
		return func() { s.Publish(&device.Block{Samples: [][]float64{{0}}}, nil, State{Status: Blank(), Cue: &c}) }
	}
	waiting := cue(calibrate.Cue{Eyes: detect.Open, Left: 30})
	tab.Until(says("Calibration in 30 s"), waiting)
	for !s.StartAsked() {
		tab.Until(says("Start now"), waiting)
		tab.Click("#action")()
	}
	tab.Until(says("Close your eyes"), cue(calibrate.Cue{Step: 2, Eyes: detect.Closed, Left: 6}))

	tab.Until(banner("doubtful", false)+` && document.querySelector("#detail").innerText == "Too poor."`, func() {
		state := State{Status: Blank(), Model: Model{Note: "Too poor.", Doubtful: true}}
		state.Eyes = detect.Open
		s.Publish(&device.Block{Samples: [][]float64{{0}}}, nil, state)
	})

	s.end()
	tab.Until(banner("stopped", true))
	require.Empty(t, tab.Eval("spy.errors"))
}
