// Package stream is the front end that all detectors share. It assigns channels
// to roles, cuts blocks of any size into fixed steps, judges the quality of each
// lead, and resamples it. It also holds the windows, smoothing and reporting of
// states that follow.
//
// Training runs recordings through the same front end, so that a model meets
// live signal exactly as it met its training signal.
//
// Its errors have no prefix; callers add their package's name.
package stream
