// Package monitor watches a driver with whatever leads there are. It fuses the
// evidence of the other detectors into one state of the eyes and one alarm.
//
// [Builtin] needs no training, and [Train] does better with a minute of calibration.
//
// Each kind of evidence covers another's blind spot. Occipital alpha shows that the
// eyes are closed, but some people have almost none, and it fades as sleep begins.
// The forehead shows the lids as they fall and rise, but not where they rest. Slowing
// shows sleep, but takes some seconds to. A hidden Markov model weighs them all four
// times a second, and goes on with the rest when a lead fails.
//
// # Roles
//
//	occipital1, occipital2  O2 and O1, or leads near them
//	frontal1, frontal2      Fp1 and Fp2, or other leads that show the eyelids
//	other1 to other8        more of the scalp, which only a calibrated model uses
//	eeg1, eeg2, resp        those of [Options.Levels]
//
// Any one occipital or frontal lead is enough.
//
// # Events
//
//	open, closed              the state of the eyes, with the probability that it is right
//	unknown                   the state when no lead is good
//	closing, opening, blink   a movement of the lids, with its confidence
//	microsleep                a confident closure has lasted 1.5 s
//	sleep-onset               alpha has faded, and the eyes have stayed closed
//	perclos                   each second, the share of the last minute with confident closure
//	clear, advisory, warning  the alarm, with PERCLOS
//	signal-lost               the alarm, when the state has been unknown for 5 s
//	awake to deep-sleep       the level, with the probability of sleep, given [Options.Levels]
//
// The alarm rises at once and falls with reluctance. A level of extremely drowsy or
// beyond raises a warning whatever PERCLOS is. Time passes for a detector only as
// samples arrive, so a program must notice by its own clock a source that stalls.
//
// vigil is not a medical device or a certified safety system.
package monitor
