// Package session runs a monitor on a live or replayed stream, and keeps its results.
//
// A [Session] takes a source or pushed samples. It adds to package monitor what a
// product needs: a watchdog on the wall clock, a guided calibration, a recording, and
// a saved state to restart from. On a live stream, no output can hold up detection.
//
// An [Observer] follows a session. A [Log] is one that writes a BIDS table of events
// and an HTML report, an [AlarmProgram] is one that runs a program at each alarm, and
// package page has the live page.
//
// [Spans], [Summarize] and [Survey] serve the events of any detector.
//
// vigil is not a medical device or a certified safety system.
package session
