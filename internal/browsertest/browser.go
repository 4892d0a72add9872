// Package browsertest drives a page in headless Chromium, within a test. It speaks
// the DevTools protocol over a pair of pipes.
package browsertest

import (
	"bufio"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"runtime"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

// patience is long because it is spent only when a test fails, and a loaded machine
// must not fail one.
const patience = 3 * time.Minute

// A Tab is one tab of a browser, with the screen of a phone.
type Tab struct {
	*browser
	session string
}

type browser struct {
	t        *testing.T
	commands *os.File
	replies  *os.File
	reader   *bufio.Reader
	id       int
}

// Start starts a browser that ends with the test. It skips the test if that is
// short or if there is no browser, which with VIGIL_CI set is a failure.
func Start(t *testing.T) *Tab {
	t.Helper()
	if testing.Short() || runtime.GOOS == "windows" {
		t.Skip("needs time, and pipes that a child can inherit")
	}
	program, err := exec.LookPath("chromium")
	if err != nil && os.Getenv("VIGIL_CI") == "" {
		t.Skip("there is no chromium on the PATH")
	}
	require.NoError(t, err)

	return (&Tab{browser: launch(t, program)}).NewTab()
}

// NewTab opens another tab of the same browser, in a window of its own so that it is shown.
func (b *Tab) NewTab() *Tab {
	b.t.Helper()
	tab := &Tab{browser: b.browser}
	var opened struct{ TargetID, SessionID string }
	tab.call("Target.createTarget", object{"url": "about:blank", "newWindow": true}, &opened)
	tab.call("Target.attachToTarget", object{"targetId": opened.TargetID, "flatten": true}, &opened)
	tab.session = opened.SessionID
	tab.call("Page.enable", nil, nil)
	tab.call("Page.addScriptToEvaluateOnNewDocument", object{"source": spy}, nil)
	tab.Resize(360, 740, 16)
	return tab
}

// Resize sets the size of the screen, and that of the user's text, in pixels.
func (b *Tab) Resize(width, height, text int) {
	b.t.Helper()
	b.call("Emulation.setDeviceMetricsOverride", object{"width": width, "height": height, "deviceScaleFactor": 1, "mobile": false}, nil)
	b.call("Page.setFontSizes", object{"fontSizes": object{"standard": text}}, nil)
}

// Downloads returns a directory in which the browser from now on saves files.
func (b *Tab) Downloads() string {
	b.t.Helper()
	dir := b.t.TempDir()
	(&Tab{browser: b.browser}).call("Browser.setDownloadBehavior", object{"behavior": "allow", "downloadPath": dir}, nil)
	return dir
}

func launch(t *testing.T, program string) *browser {
	// The browser's helpers may write here for a moment after it has gone, and
	// t.TempDir would fail the test for that.
	profile, err := os.MkdirTemp("", "vigil-browser") //nolint:usetesting // See above.
	require.NoError(t, err)
	args := []string{
		"--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--mute-audio", "--disable-dev-shm-usage",
		"--disable-background-networking", "--disable-component-update", "--disable-sync",
		"--remote-debugging-pipe", "--user-data-dir=" + profile,
	}
	if os.Geteuid() == 0 {
		args = append(args, "--no-sandbox") // Chromium will not start as root without it.
	}
	theirCommands, commands, err := os.Pipe()
	require.NoError(t, err)
	defer theirCommands.Close()
	replies, theirReplies, err := os.Pipe()
	require.NoError(t, err)
	defer theirReplies.Close()

	cmd := exec.Command(program, args...)
	cmd.ExtraFiles = []*os.File{theirCommands, theirReplies}
	require.NoError(t, cmd.Start())
	t.Cleanup(func() {
		commands.Close() // This tells the browser to quit.
		kill := time.AfterFunc(10*time.Second, func() { _ = cmd.Process.Kill() })
		_ = cmd.Wait()
		kill.Stop()
		replies.Close()
		_ = os.RemoveAll(profile)
	})
	return &browser{t: t, commands: commands, replies: replies, reader: bufio.NewReader(replies)}
}

type object = map[string]any

// call sends a command and decodes its result, passing over any events.
func (b *Tab) call(method string, params object, result any) {
	b.t.Helper()
	require.NoError(b.t, b.try(method, params, result))
}

// try is call, but returns the error with which the browser refuses a command.
func (b *Tab) try(method string, params object, result any) error {
	b.t.Helper()
	b.id++
	command, err := json.Marshal(struct {
		ID      int    `json:"id"`
		Session string `json:"sessionId,omitempty"`
		Method  string `json:"method"`
		Params  object `json:"params,omitempty"`
	}{b.id, b.session, method, params})
	require.NoError(b.t, err)
	_, err = b.commands.Write(append(command, 0))
	require.NoError(b.t, err, method)
	require.NoError(b.t, b.replies.SetReadDeadline(time.Now().Add(patience)))
	for {
		message, err := b.reader.ReadBytes(0)
		require.NoError(b.t, err, method)
		var reply struct {
			ID            int
			Result, Error json.RawMessage
		}
		require.NoError(b.t, json.Unmarshal(message[:len(message)-1], &reply))
		switch {
		case reply.ID != b.id:
		case reply.Error != nil:
			return fmt.Errorf("%s: %s", method, reply.Error)
		case result == nil:
			return nil
		default:
			return json.Unmarshal(reply.Result, result)
		}
	}
}

const spy = `
	window.spy = {notes: 0, pitches: [], buzzes: 0, errors: []};
	{
		const start = OscillatorNode.prototype.start;
		OscillatorNode.prototype.start = function(when) { spy.notes++; spy.pitches.push(this.frequency.value); start.call(this, when); };
	}
	navigator.vibrate = (pattern) => { if (pattern.length) spy.buzzes++; };
	addEventListener("error", (e) => spy.errors.push(e.message));
	addEventListener("unhandledrejection", (e) => spy.errors.push(String(e.reason)));
	addEventListener("securitypolicyviolation", (e) => spy.errors.push(e.violatedDirective));`

// Open loads a page. In it, spy.notes counts the notes played, spy.pitches lists them,
// spy.buzzes counts the vibrations, and spy.errors lists exceptions and breaches of its
// security policy.
func (b *Tab) Open(url string) {
	b.t.Helper()
	b.call("Page.navigate", object{"url": url}, nil)
}

// Eval returns the value of a JavaScript expression, or nil if it has none or throws.
func (b *Tab) Eval(expression string) any {
	b.t.Helper()
	var reply struct {
		Result           struct{ Value any }
		ExceptionDetails any
	}
	// The browser refuses while one document gives way to the next.
	if b.try("Runtime.evaluate", object{"expression": expression, "returnByValue": true}, &reply) != nil || reply.ExceptionDetails != nil {
		return nil
	}
	return reply.Result.Value
}

// Until waits for a JavaScript condition to be true. Meanwhile it repeats the actions.
func (b *Tab) Until(condition string, actions ...func()) {
	b.t.Helper()
	for deadline := time.Now().Add(patience); b.Eval(condition) != true; time.Sleep(100 * time.Millisecond) {
		if time.Now().After(deadline) {
			b.t.Fatalf("never true: %s\nThe errors are %v, and the page says:\n%v", condition, b.Eval("spy.errors"), b.Eval("document.body.innerText"))
		}
		for _, act := range actions {
			act()
		}
	}
}

// Click returns an action that clicks an element as a user would, if it is shown.
func (b *Tab) Click(selector string) func() {
	return func() {
		b.t.Helper()
		centre, shown := b.Eval(fmt.Sprintf(`(node => {
			node.scrollIntoView({block: "nearest"});
			const r = node.getBoundingClientRect();
			return r.width ? [r.x + r.width/2, r.y + r.height/2] : null;
		})(document.querySelector(%q))`, selector)).([]any)
		if !shown {
			return
		}
		for _, kind := range []string{"mousePressed", "mouseReleased"} {
			b.call("Input.dispatchMouseEvent", object{"type": kind, "x": centre[0], "y": centre[1], "button": "left", "clickCount": 1}, nil)
		}
	}
}
