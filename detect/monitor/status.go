package monitor

import (
	"math"

	"github.com/vigil/vigil/detect"
	"github.com/vigil/vigil/features"
)

// A Status is what a detector believes at one moment. A number that it cannot tell
// is NaN.
type Status struct {
	Time float64 // in seconds from the first sample

	Eyes       detect.Kind // Open, Closed or Unknown
	Confidence float64     // the probability that the eyes are as stated
	Reason     string      // why they are Unknown; empty while the detector starts

	PERCLOS       float64 // the share of the last minute with confident closure
	BlinkRate     float64 // blinks a minute, over the last minute
	BlinkDuration float64 // their mean, in seconds
	Microsleeps   int     // since the start

	// Level is a level of drowsiness or Unknown, or empty if there is no model for it.
	Level detect.Kind

	Alarm detect.Kind // Clear, Advisory, Warning or SignalLost

	// Bands is the power in µV² over the last second, on the first lead that is good.
	Bands features.BandPowers
}

// Status returns the state after the last block.
func (d *Detector) Status() Status {
	s := Status{
		Time: d.in.Time(), Eyes: detect.Unknown, Confidence: math.NaN(), Reason: d.eyes.reason,
		PERCLOS: d.alarms.perclos(d.in.Time()), Microsleeps: d.alarms.microsleeps,
		Level: d.levels.level(), Alarm: d.alarms.kind,
		Bands: d.eyes.spectra.FirstPowers(),
	}
	s.BlinkRate, s.BlinkDuration = d.eyes.lids.blinking()
	if d.eyes.known() {
		s.Eyes, s.Confidence = d.eyes.state.Kind(), d.eyes.fusion.confidence()
	}
	return s
}

// Fault returns why the i-th of [Detector.Leads] is unusable, in the words of
// package detect, or "" if it is good.
func (d *Detector) Fault(i int) string {
	if i < len(d.eyes.slowing) {
		return d.eyes.spectra.Fault(i)
	}
	return d.in.Signals[i].Fault
}
