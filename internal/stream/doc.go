// Package stream holds the detectors' small shared parts: windows of samples, the
// reporting of states, lists of leads, and the labels of training recordings.
//
// Its errors have no prefix; callers add their package's name.
package stream
