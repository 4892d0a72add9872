// Package brainflow reads BrainFlow's streaming board: the samples that a BrainFlow
// program passes on over UDP once it has added a streamer such as
// streaming_board://225.1.1.1:6677. [Link] listens for them. It follows BrainFlow's
// source, and has not been checked on a capture.
//
// A datagram holds whole samples, each of which is all the board's rows as float64, in
// either byte order. Nothing names the board, so the caller must. A board with another
// number of rows is refused, since the time stamps show that number; boards with the same
// number cannot be told apart.
//
// The EEG rows become channels, in microvolts, and markers become labels. Loss is found
// from the packet number and the time stamps together, and becomes NaN.
package brainflow
