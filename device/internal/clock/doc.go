// Package clock places rows of samples in time from all the evidence that a source
// has: a stated rate, a counter and time stamps. None is believed alone.
//
// The model is
//
//	stamp = origin + position × period + delay,
//
// where the position counts samples, lost ones included, and the delay is never
// negative. Bursts, jitter and stalls are delay, which goes away again. So the lower
// envelope of stamp − position × period is flat, and steps only where samples were lost
// or the clock was set. A row that the next does not closely follow, such as the last
// of a burst, lies near that envelope and is called an anchor.
//
// [Estimate] fits the period to the anchors of the first rows, and [Fit.Rate] weighs
// it against what is stated. A [Tracker] then follows the stream and says how many
// samples are missing before each row: the counter gives the number, the stamps
// supply its whole cycles and veto what they rule out, and either serves alone where
// the other is absent.
package clock

// A Tick is the evidence of one row. What is absent is NaN.
type Tick struct {
	Stamp float64 // in seconds from any origin
	Count float64 // the number of the sample or of its packet
}
