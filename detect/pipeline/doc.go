// Package pipeline holds the stages that vigil's detectors are made of, for those who
// build their own or add to the monitor.
//
//	source → leads → input → features → scorer → smoother → events → alarm
//
// A [Method] puts them together: give it the leads, a window and a function that extracts
// features, and it trains, saves and runs a detector. examples/custom is a whole one.
//
// The stages also stand alone. [Assign] finds a channel for each [Role]. An [Input] cuts
// blocks of any size into steps of one duration, judges each lead, and resamples it, so
// that what follows decides the same however the stream arrived. A [Windower] cuts a lead
// into sliding windows, and a [Table] holds their features and labels. Training runs
// recordings through the same stages, so a model meets live signal exactly as it met its
// training signal. A [Chain] selects features, scales them and classifies, and [Markov]
// smooths its score into a state. An [Evidence] is one source of belief about the eyes, of
// which package monitor fuses several. Package alarm turns the states into alarms.
//
// Errors have no prefix; a detector or a Method adds its own name.
package pipeline
