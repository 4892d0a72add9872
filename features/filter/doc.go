// Package filter designs and runs digital filters: Butterworth, notch, windowed
// FIR, and a resampler for any ratio of rates. Frequencies are in Hz and delays
// in seconds.
//
// A design ([IIR], [FIR], [Resampler]) is immutable and safe to share. Its
// Stream method returns the small state that one signal needs. A stream is
// causal, allocates nothing, belongs to one goroutine, and gives the same
// output, to the bit, however its input is cut into blocks. For a whole
// recording, ZeroPhase and [Resampler.Apply] give output that is not delayed.
//
// # The start of a signal
//
// A stream starts steady: it behaves as if its first sample had been the input
// for ever, so that an electrode's offset does not make it ring. For a start
// from rest, which is the default of SciPy's sosfilt and lfilter, feed it one
// zero first.
//
// # Lost samples
//
// A sample that is NaN, infinite or beyond ±1e150 is lost. It gives NaN in its
// own place in the output and nowhere else. A stream bridges a gap of up to
// 0.1 s with the last good sample, and after a longer one starts steady again.
package filter
