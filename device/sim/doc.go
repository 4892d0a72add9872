// Package sim simulates the EEG, eye movements and breathing of a driver, and
// tells the truth about them.
//
// A [Person] acts out a script of phases, which is written by hand or comes from
// [Calibration], [Graded], [Cues], [GazeTrials], [Drive], [Levels] or [Closures].
// [New] streams the result in constant memory and [Record] returns it whole.
//
// # Signal
//
// Each lead is a weighted sum of a 1/f background, partly its own and partly
// common to all; alpha that waxes and wanes, and grows with the degree of
// closure; theta, delta and spindles that grow with drowsiness; eyelid and gaze
// potentials; mains hum; and bursts of muscle noise. Closing the eyes is positive
// on the forehead and on VEOG, and looking right is positive on HEOG and F8. Both
// steps decay in about a second, as they do behind an amplifier's high-pass
// filter. In a dropout every channel but ECD is NaN.
//
// The same settings give the same samples. A channel does not depend on which
// others were asked for, and the labels depend on neither channels nor rate.
//
// # Truth
//
// The channel ECD is the degree of eyelid closure on 0..1, blinks included. The
// rest of the truth comes as labels, each in the block in which it ends. A
// movement is dated at its start.
//
//	open, closed      spans that cover all the time; closed is a closure of
//	                  at least 0.8 that is no blink
//	blink             a span within an open one
//	awake, slightly-drowsy, moderately-drowsy, extremely-drowsy, sleep, deep-sleep
//	                  spans that cover all the time
//	alpha             a span of closed eyes before any fading, however little
//	                  alpha the person has
//	alpha-blocked     the moment at which reopening ends an alpha span
//	sleep-onset       the moment at which one ends with the eyes still closed
//	center-to-left, center-to-right, left-to-center, right-to-center
//	                  moments
//	artefact          a span of muscle noise
//	dropout           a span of lost samples
//
// The simulator shows that a program works. A score on it says nothing about
// accuracy on people.
package sim
