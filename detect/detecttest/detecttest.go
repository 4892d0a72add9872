// Package detecttest checks that a detector keeps the promises of package detect. vigil's own
// detectors pass the same checks.
package detecttest

import (
	"testing"

	"github.com/vigil/vigil/detect"
	"github.com/vigil/vigil/detect/internal/testkit"
	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/device/sim"
)

// A Trial is a simulated session on which a detector is expected to do well.
type Trial struct {
	// Session lasts at least a minute, and has the channels that the detector needs. Its rate is that of
	// most checks.
	Session sim.Settings

	// Score judges events against the session's labels, and must reach Least at every rate. The
	// default is the balanced accuracy of open and closed, from two seconds after each change.
	Score func(labels []device.Label, events []detect.Event) float64
	Least float64
}

// Conform runs a subtest for each promise, on detectors from build. They must:
//
//   - give the same events however the stream is cut into blocks, and use no later sample;
//   - pass the trial from 100 to 1,000 Hz, with an offset, with lost packets and under mains hum;
//   - report [detect.Unknown] for each kind of bad signal, and recover, as soon as package detect says;
//   - refuse channels that are foreign, or have no usable rate;
//   - be as new after Reset, and not disturb one another in other goroutines;
//   - allocate nothing in a day of signal, or in ten minutes with -short;
//   - agree with their events, if they are a [detect.Observer].
func Conform[D detect.Detector](t *testing.T, build func([]device.Channel) (D, error), trial Trial) {
	if trial.Score == nil {
		trial.Score = testkit.EyeScore
	}
	testkit.ConformDetector(t, func(channels []device.Channel) (detect.Detector, error) { return build(channels) },
		testkit.Trial{Session: trial.Session, Score: trial.Score, Least: trial.Least, Patience: 15})
}
