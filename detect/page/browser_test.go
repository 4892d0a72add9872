package page

import (
	"errors"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/vigil/vigil/detect"
	"github.com/vigil/vigil/detect/monitor"
	"github.com/vigil/vigil/detect/session"
	"github.com/vigil/vigil/internal/browsertest"
)

// Every step waits for a state and repeats what leads to it, so that a machine slow
// enough to make the page stale or cut it off only delays a test.

func banner(state string, ringing bool) string {
	return fmt.Sprintf(`document.body.dataset.state == %q && document.body.dataset.ringing == "%t"`, state, ringing)
}

func says(texts ...string) string {
	for i, text := range texts {
		texts[i] = fmt.Sprintf(`document.body.innerText.includes(%q)`, text)
	}
	return strings.Join(texts, " && ")
}

func tone(selector, tone string) string {
	return fmt.Sprintf(`document.querySelector(%q).dataset.tone == %q`, selector, tone)
}

// A stage is a tab on a page that is mounted under a path, behind a link that can fail.
type stage struct {
	*browsertest.Tab
	*run
	url         string
	page        atomic.Pointer[Page] // nil while the server is away
	refusePosts atomic.Bool
}

const hostile = `<b id=bold>O2</b>`

func newStage(t *testing.T) *stage {
	s := &stage{Tab: browsertest.Start(t)}
	s.restart()
	front := httptest.NewServer(http.StripPrefix("/eeg", http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if p := s.page.Load(); p != nil && (r.Method != http.MethodPost || !s.refusePosts.Load()) {
			p.ServeHTTP(w, r)
		} else {
			http.Error(w, "away", http.StatusBadGateway)
		}
	})))
	t.Cleanup(func() {
		require.Empty(t, s.Eval("spy.errors"))
		require.Equal(t, true, s.Eval(`!document.querySelector("#bold")`))
		s.page.Store(nil)
		front.Close()
	})
	s.url = front.URL + "/eeg/?token=known"
	s.Open(s.url)
	s.Until(banner("clear", false), s.flow)
	return s
}

func (s *stage) restart() {
	p := New(Options{Source: hostile, Token: "known"})
	s.run = newRun(p, hostile)
	s.page.Store(p)
}

func (s *stage) flow() { s.publish() }

func (s *stage) switchSound(to string) {
	s.Until(says("Sound "+to), s.flow, s.Click("#sound"), func() { time.Sleep(500 * time.Millisecond) })
}

func TestBrowserAlarms(t *testing.T) {
	s := newStage(t)
	s.Until(says(hostile, "Eyes closed, in the last minute", "Not measured"), s.flow)
	s.Until(`(c => c.getContext("2d").getImageData(c.width/2, 0, 40, c.height).data.some((v, i) => i%4 == 1 && v > 150))(
		document.querySelector("#signal canvas"))`, s.flow)
	s.switchSound("on")
	for _, kind := range []detect.Kind{detect.Advisory, detect.Warning, detect.SignalLost} {
		s.Eval(`spy.notes = spy.buzzes = 0`)
		s.publish(kind)
		s.Until(banner(string(kind), true)+" && spy.notes > 0 && spy.buzzes > 0", s.flow)
		s.Until(banner(string(kind), false)+" && "+says("Acknowledged"), s.flow, s.Click("#action"))
	}
	s.Until(`(() => { window.heard ??= []; heard.push(spy.notes); return heard.at(-35) === spy.notes })()`, s.flow)

	s.publish(detect.Clear)
	s.Until(`document.body.dataset.state == "stale" && document.body.dataset.old == "true"`)
	s.Until(banner("clear", false), s.flow)

	// The alarms of a new run sound, although their ids have been used before.
	s.restart()
	s.publish(detect.Warning)
	s.Until(banner("warning", true), s.flow)
	s.Model, s.Doubtful = "Too poor.", true
	s.publish(detect.Clear)
	s.Until(banner("doubtful", false)+` && document.querySelector("#detail").innerText == "Too poor."`, s.flow)
}

func TestBrowserAccountOfAReplay(t *testing.T) {
	s := newStage(t)
	s.publish(detect.Open, detect.Warning)
	s.publish(detect.Clear)
	for range keptEvents {
		s.publish(detect.Closed, detect.Open)
	}
	s.End.Outcome = session.Complete
	s.publish()
	account := banner("ended", false) + " && " + says("Replay ended", "Usable signal", "Warning, for 0:01") + ` && document.querySelector("main").hidden`
	s.Until(account)
	require.Equal(t, true, s.Eval(`[...document.querySelectorAll("body *")].every((e) => getComputedStyle(e).opacity == 1)`), "nothing is dimmed")
	s.Eval("window.before = true")
	s.Open(s.url)
	s.Until("!window.before && " + account)

	// The account and its report outlast the server.
	s.page.Store(nil)
	s.Until(account + ` && document.querySelector("#open").hidden`)
	saved := filepath.Join(s.Downloads(), "vigil-report.html")
	s.Click("#save")()
	require.Eventually(t, func() bool {
		data, _ := os.ReadFile(saved)
		return strings.Contains(string(data), `<tr class="warning">`) && strings.Contains(string(data), "</html>")
	}, time.Minute, 50*time.Millisecond)
}

func TestBrowserTellsHowARunEnded(t *testing.T) {
	s := newStage(t)
	s.page.Store(nil)
	s.Until(banner("offline", true) + " && " + says("Connection lost"))
	s.Until(banner("offline", false)+" && "+says("Silenced on this screen"), s.Click("#action"))

	// The live run comes last. Straight after the lost connection, its end would be the same outage, and stay silenced.
	for _, c := range []struct {
		headline string
		end      session.End
	}{
		{"Replay stopped", session.End{Outcome: session.Stopped}},
		{"Recording cut short", session.End{Outcome: session.CutShort, Cause: "It holds 3 of 9 records"}},
		{"Replay failed", session.End{Outcome: session.Failed, Cause: hostile}},
		{"Monitor stopped", session.End{Outcome: session.Complete}},
	} {
		s.restart()
		s.End, s.Live = c.end, c.headline == "Monitor stopped"
		s.publish()
		s.Until(says(c.headline, c.end.Cause) + fmt.Sprintf(` && document.body.dataset.ringing == "%t"`, s.Live))
	}
}

func TestBrowserCalibration(t *testing.T) {
	s := newStage(t)
	s.Live, s.Cue = true, &session.Cue{Eyes: detect.Open, Left: 30}
	s.Until(says("Turn on sound first")+" && !"+says("Start now"), s.flow)
	s.Cue = &session.Cue{Step: 2, Eyes: detect.Closed, Left: 6}
	s.Until(says("Close your eyes", "Sound is off")+" && !"+says("rising tone"), s.flow)
	s.Cue = &session.Cue{Eyes: detect.Open, Left: 30}
	s.Until(says("Calibration in 30 s", "Start now", "Sound on"), s.flow, s.Click("#action"), func() { time.Sleep(500 * time.Millisecond) })

	const success, failure = 784, 233 // the last note of each chime
	for _, c := range []struct {
		result session.Calibration
		says   string
		chime  int
	}{
		{session.Calibration{Model: monitor.Builtin(), Saved: "me.json"}, says("is saved in me.json", "next time"), success},
		{session.Calibration{Model: monitor.Builtin()}, says("It was not saved"), success},
		{session.Calibration{Model: monitor.Builtin(), Err: errors.New("no room")}, says("Calibrated, but not saved", "No room.", "calibrate again"), failure},
		{session.Calibration{Err: errors.New("poor")}, says("Calibration too poor", "Nothing was saved", "Check the electrodes"), failure},
	} {
		s.Cue, s.Calibration = &session.Cue{Step: 9, Eyes: detect.Open, Left: 6}, nil
		s.Until(says("Open your eyes", "falling tone"), s.flow)
		s.Cue = &session.Cue{Step: 10, Eyes: detect.Closed, Left: 6}
		s.Until(says("Close your eyes", "rising tone")+" && spy.pitches.at(-1) == 440", s.flow)
		s.Cue, s.Calibration = nil, &c.result
		s.Until(fmt.Sprintf("%s && spy.pitches.at(-1) == %d", c.says, c.chime), s.flow)
	}
}

func TestBrowserBannerAndGaugeAgree(t *testing.T) {
	s := newStage(t)
	s.Status.PERCLOS = 0.07
	s.publish(detect.Advisory)
	s.Until(banner("advisory", true)+" && "+tone("#perclos", "advisory")+" && "+says("eased to 7%", "holds until"), s.flow)

	s.Status.PERCLOS, s.Status.Reason, s.Faults = 0.53, "lost", []string{"lost"}
	s.publish(detect.Unknown, detect.SignalLost)
	s.Until(tone("#perclos", "muted")+" && "+says("Signal lost: no samples", "no good lead")+" && !"+says("53%"), s.flow)

	s.Status.Reason, s.Faults, s.Leads = "", []string{""}, []detect.Lead{{Role: "occipital1", Label: "P8", Notice: "P8 stands in for O2"}}
	s.publish(detect.Open, detect.Clear)
	s.Until(banner("checking", false)+" && "+tone("#perclos", "muted")+" && !"+says("53%"), s.flow)
	s.Until(says("P8, µV", "P8 (stand-in)", "P8 stands in for O2.", "No lead shows the lids"), s.flow)

	s.Policy.Window, s.Status.PERCLOS, s.Status.Capabilities = 180, 0, monitor.Capabilities{Closure: monitor.Poor}
	s.Until(banner("doubtful", false)+" && "+says("the last 3 minutes", s.Status.Capabilities.String()), s.flow)
}

func TestBrowserAcknowledgementIsConfirmed(t *testing.T) {
	s := newStage(t)
	tabs := []*browsertest.Tab{s.Tab}
	for range 6 {
		tabs = append(tabs, s.NewTab())
		tabs[len(tabs)-1].Open(s.url)
	}
	s.publish(detect.Warning)
	for _, tab := range tabs {
		tab.Until(banner("warning", true), s.flow)
	}
	s.refusePosts.Store(true)
	s.Until(banner("warning", true)+" && "+says("has not confirmed")+" && !"+says("Acknowledged"), s.flow, s.Click("#action"))
	s.refusePosts.Store(false)
	for _, tab := range tabs {
		tab.Until(banner("warning", false)+" && "+says("Acknowledged"), s.flow)
	}
}

func TestBrowserSoundIsASwitch(t *testing.T) {
	s := newStage(t)
	s.Click("#eyes")()
	s.publish(detect.Warning)
	s.Until(banner("warning", true)+" && "+says("Sound off")+" && spy.notes + spy.buzzes == 0", s.flow)
	s.switchSound("on")
	s.Until("spy.notes > 0", s.flow)
	s.switchSound("off")
	s.Eval("spy.notes = spy.buzzes = 0; window.since = performance.now()")
	s.Until(banner("warning", true)+" && performance.now() > since + 2000", s.flow)
	require.EqualValues(t, 0, s.Eval("spy.notes + spy.buzzes"))
}

func TestBrowserServerFull(t *testing.T) {
	s := newStage(t)
	p := New(Options{Token: "known"})
	var last *viewer
	for range maxViewers {
		last = p.viewers.enterAnonymous()
	}
	s.page.Store(p)
	s.Until(banner("full", true) + " && " + says("The server is full"))
	p.viewers.remove(last)
	s.Until(banner("clear", false), newRun(p, "O2").flow)
}

// misfits lists the words that are broken across lines or leave their panel.
const misfits = `(() => {
	const bad = document.documentElement.scrollWidth > innerWidth ? ["the page"] : [];
	for (const texts = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT); texts.nextNode(); ) {
		const node = texts.currentNode, box = node.parentElement.closest("#bands li, section, button")?.getBoundingClientRect();
		for (const word of box ? node.data.matchAll(/[\w%]+/g) : []) {
			const range = new Range();
			range.setStart(node, word.index);
			range.setEnd(node, word.index + word[0].length);
			const lines = [...range.getClientRects()];
			if (lines.length > 1 || lines.some((r) => r.left < box.left - 0.5 || r.right > box.right + 0.5)) bad.push(word[0]);
		}
	}
	return bad;
})()`

func TestBrowserEverythingFits(t *testing.T) {
	s := newStage(t)
	s.Status.Level, s.Status.BlinkRate, s.Status.PERCLOS = detect.ModeratelyDrowsy, 12, 1
	s.publish(detect.Closed, detect.Warning)
	for _, size := range [][3]int{{240, 500, 16}, {320, 568, 16}, {320, 568, 24}, {360, 740, 32}, {660, 400, 16}, {768, 1024, 32}, {1440, 900, 16}} {
		s.Resize(size[0], size[1], size[2])
		s.Until(fmt.Sprintf(`%s && innerWidth == %d && getComputedStyle(document.documentElement).fontSize == "%dpx"`, banner("warning", true), size[0], size[2]), s.flow)
		require.Empty(t, s.Eval(misfits), size)
		require.NotNil(t, s.Eval(misfits))
	}
}
