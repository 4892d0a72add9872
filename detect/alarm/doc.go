// Package alarm turns a stream of eye states into PERCLOS, microsleeps and one alarm.
// The states may come from vigil's detectors, or from anything else that watches eyes.
//
// The alarm rises at once and falls with reluctance: only while the eyes are known to be
// open, and once PERCLOS has stayed under three quarters of the threshold for 2 s. Time
// in which the state is unknown is left out of PERCLOS, and too much of it is an alarm of
// its own.
//
// vigil is not a medical device or a certified safety system.
package alarm
