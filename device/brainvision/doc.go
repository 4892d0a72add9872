// Package brainvision reads recordings in the BrainVision format, in bounded memory.
//
// A recording is three files. The header (.vhdr) and the markers (.vmrk) are text in
// sections of keys and values, in UTF-8 or Windows-1252. The data (.eeg or .dat) are
// 16 or 32-bit integers, 32-bit floats or text, either multiplexed, with one instant after
// another, or vectorised, with one channel after another. The header names the other two,
// which must lie beside it.
//
// A value is multiplied by its channel's resolution. Voltages become microvolts, which is
// also the unit of a channel that states none. A marker becomes a label named by its
// description, such as "S  1", or else by its type; one of a single point has no duration.
// The segments of a recording that was paused or cut into epochs are joined, and reported.
//
// # Faults and limits
//
// Cut multiplexed data give their whole instants. Cut vectorised data give NaN for what the
// later channels lack. A text cell that is no number is NaN. Missing or unreadable markers
// are reported, and the signal is read without them. Spectra are refused.
//
// A header may have 16 MiB, 4096 channels and a rate from 0.001 Hz to 1 MHz, and a marker
// file 64 MiB and 2²⁰ markers. The data have no limit.
package brainvision
