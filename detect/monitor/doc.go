// Package monitor watches a driver with whatever leads there are, and gives one state of
// the eyes and one alarm.
//
// [Builtin] needs no training, and [Train] does better with a minute of calibration.
// [Detector.Capabilities] says what the leads at hand can and cannot tell.
//
// Each kind of evidence covers another's blind spot. Occipital alpha shows that the
// eyes are closed, but some people have almost none, and it fades as sleep begins.
// The forehead shows the lids as they fall and rise, but not where they rest. Slowing
// shows sleep, but takes some seconds to. Small networks that were fitted to many people
// and amplifiers weigh them all four times a second, against the wearer's own recent past,
// and go on with the rest when a lead fails. [Options.Evidence] adds a caller's own, such
// as a camera's.
//
// # Roles
//
//	occipital1, occipital2  O2 and O1, or leads near them
//	frontal1, frontal2      Fp1 and Fp2, or other leads that show the eyelids
//	other1 to other8        more of the scalp
//	eeg1, eeg2, resp        those of [Options.Levels]
//
// Any one occipital or frontal lead is enough.
//
// # Events
//
//	open, closed              the state of the eyes, with the probability that it is right
//	unknown                   the state when no lead is good
//	closing, opening, blink   a movement of the lids, with its probability
//	microsleep                a likely closure has lasted 1.5 s
//	sleep-onset               alpha has faded, and the eyes have stayed closed
//	perclos                   each second, the share of the last minute with proven closure
//	clear, advisory, warning  the alarm, with PERCLOS
//	signal-lost               the alarm, when the state has been unknown for 5 s of the last 10
//	awake to deep-sleep       the level, with the probability of sleep, given [Options.Levels]
//
// The times are the defaults of [Options.Policy]. The alarm rises at once, and falls only on
// evidence of open eyes. A level of extremely drowsy or beyond raises a warning whatever
// PERCLOS is. Time passes for a detector only as samples arrive, so a source that stalls must
// be noticed by another clock, as package session does.
//
// Besides the reasons of package detect, a calibrated monitor is unknown for "muscle" or
// "bridged" if either has begun since calibration, and nothing else shows the eyes' state.
//
// vigil is not a medical device or a certified safety system.
package monitor
