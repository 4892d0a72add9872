// Package netns runs a test in a network namespace of its own, which has nothing
// but loopback. There it may listen on every address, broadcast and multicast, and
// still reach no other program.
package netns

import (
	"bytes"
	"errors"
	"fmt"
	"net"
	"net/netip"
	"os"
	"regexp"
	"strings"
	"testing"
	"time"
)

// testVariable tells a child process which test it was started for.
const testVariable = "VIGIL_NETNS_TEST"

// Run runs body in a new network namespace, and skips the test if the system
// gives none. Loopback also gets the given IPv4 addresses, such as 192.0.2.1,
// for a test that needs one outside 127.0.0.0/8.
//
// The test binary is run again for t alone, so whatever the test does before it
// calls Run is done twice. Processes that body starts share the namespace.
func Run(t *testing.T, body func(t *testing.T), addresses ...netip.Addr) {
	t.Helper()
	if os.Getenv(testVariable) != t.Name() {
		runChild(t)
		return
	}
	if err := checkEmpty(); err != nil {
		t.Fatalf("netns: %v", err)
	}
	if err := raiseLoopback(addresses); errors.Is(err, os.ErrPermission) {
		t.Skipf("the system grants a network namespace, but no rights within it: %v", err)
	} else if err != nil {
		t.Fatalf("netns: setting up loopback: %v", err)
	}
	body(t)
}

// runChild runs t in a child process, and gives it the child's outcome.
func runChild(t *testing.T) {
	t.Helper()
	var pattern []string
	for part := range strings.SplitSeq(t.Name(), "/") {
		pattern = append(pattern, "^"+regexp.QuoteMeta(part)+"$")
	}
	args := []string{"-test.v", "-test.run=" + strings.Join(pattern, "/"), fmt.Sprint("-test.short=", testing.Short())}
	if deadline, ok := t.Deadline(); ok {
		// The child times out first, so that its goroutines are the ones shown.
		args = append(args, fmt.Sprint("-test.timeout=", time.Until(deadline)*9/10))
	}
	var output bytes.Buffer
	child, err := start(t.Context(), args, testVariable+"="+t.Name(), &output)
	if err != nil {
		t.Skipf("there is no network namespace to be had: %v", err)
	}
	err = child.Wait()
	// The prefix keeps the child's verdicts from being read as this process's.
	log := "| " + strings.ReplaceAll(strings.TrimSpace(output.String()), "\n", "\n| ")
	switch {
	case err == nil && strings.Contains(log, "--- PASS: "+t.Name()+" ("):
		t.Logf("in the namespace:\n%s", log)
	case err == nil && strings.Contains(log, "--- SKIP: "+t.Name()+" ("):
		t.Skipf("in the namespace:\n%s", log)
	default:
		t.Fatalf("the test did not pass in the namespace (%v):\n%s", child.ProcessState, log)
	}
}

// checkEmpty makes sure that the namespace is a new one, in which nothing is up.
func checkEmpty() error {
	interfaces, err := net.Interfaces()
	if err != nil {
		return err
	}
	for _, i := range interfaces {
		if i.Flags&net.FlagUp != 0 {
			return fmt.Errorf("the namespace is not new, since %s is up", i.Name)
		}
	}
	return nil
}
