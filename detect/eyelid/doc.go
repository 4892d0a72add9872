// Package eyelid finds blinks, and the closing and opening of the eyes, in a lead on
// the forehead. It needs no alpha rhythm.
//
// It follows a study of eyelid movement in single-lead EEG (Sensors and Materials
// 32(1), 2020). The paper's configuration resamples the lead to 512 Hz, and every 28
// samples sorts the last 128 into still, closing and opening, by features of their
// wavelet band A5. It needs training.
//
// The default configuration looks at 1.4 s around each quick change, in which a blink
// is a pulse and a closing or an opening is a step that lasts. It undoes the decay
// of an AC-coupled amplifier, and measures heights against the noise and the wearer's
// blinks. Untrained, it learns those and the lead's polarity as it runs. It decides
// about 0.9 s after a movement starts, and is far more accurate. [Options.LowLatency]
// reports blinks sooner.
//
// # Roles
//
//	frontal1  Fp1, Fp2, Fpz, VEOG, AF7, AF8, AF3, AF4 or AFz, or an electrode near them
//	frontal2  optional: its twin on the other side, with the same polarity and rate
//
// The default configuration averages the two, and goes on with either if the other
// fails. The paper's uses the first alone. On a Muse, whose reference is on the forehead,
// the default configuration takes TP9 and TP10.
//
// # Events
//
//	closing, opening  a movement, dated at its start, with a confidence as value
//	blink             likewise, a closure of under about 0.6 s; the state stays open
//	double-blink      on request, two blinks, dated at the first, with the lesser confidence
//	held-closure      on request, a long closure, with the date and confidence of its closing
//	open, closed      the state, with the confidence of the movement behind it
//	unknown           the state when the signal is bad
//
// A confidence runs from 0.5 to 1. It ranks movements by how clear they are, and is
// only roughly a probability.
//
// The lead shows changes and not the state itself. So the eyes are presumed open at
// the start, and as they were after bad signal, with a confidence of 0.5. A blink shows
// that they are open, and a movement is reported even if the one before it was missed.
//
// A large upward glance looks like a closing, and the lids may sink too slowly to be
// seen. Package monitor adds other evidence.
package eyelid
