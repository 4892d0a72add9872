// Package pipeline holds the stages that vigil's detectors are made of, for those who
// build their own or add to the monitor.
//
//	source → leads → input → features → scorer → smoother → events → alarm
//
// [Assign] finds a channel for each [Role]. An [Input] cuts blocks of any size into
// steps of one duration, judges each lead, and resamples it, so that what follows
// decides the same however the stream arrived. Training runs recordings through the
// same Input, and a model meets live signal exactly as it met its training signal.
// [Markov] smooths a noisy score into a state. An [Evidence] is one source of belief
// about the eyes, of which package monitor fuses several. Package alarm turns the
// states into alarms.
//
// Errors have no prefix; a detector adds its own package's name.
package pipeline
