// Package edf reads and writes the European Data Format: EDF, EDF+, and their
// 24-bit forms BDF and BDF+.
//
// A [Reader] streams a file or a pipe one data record at a time. It goes by what
// a file holds rather than by what it claims: the record count may be wrong, the
// date impossible, the numbers written with commas and the text in Latin-1. What
// it passes over, it reports in its status.
//
// A [Writer] records any source as EDF+ or BDF+, and keeps the file complete
// after every record, so that a killed process leaves one that can be read. A
// [Recorder] also follows the range of the signal, so that none of it is clipped.
package edf

// Limits on a file. One that passes a limit is refused before memory or time is
// spent on it.
const (
	// MaxRecord is the size in bytes of the largest data record.
	MaxRecord = 32 << 20

	// MaxRate is the highest sampling rate, in Hz.
	MaxRate = 1e6

	// MaxGap is the longest gap between two records of a discontinuous
	// recording, in seconds.
	MaxGap = 24 * 3600

	// MaxFill is the most samples, over all channels, that the gaps of one
	// recording may stand for.
	MaxFill = 1 << 30
)
