// Package xdf reads XDF files, in which LabRecorder saves the streams of Lab
// Streaming Layer. It reads from a file or a pipe, in bounded memory.
//
// # Format
//
// After the bytes "XDF:" come chunks, each with a length and a tag: an XML header
// and footer for every stream, runs of samples with time stamps, measurements of
// each stream's clock offset, and boundaries at which reading can resume after
// damage. Values are 8 to 64-bit integers, 32 or 64-bit floats, or strings.
//
// # Streams
//
// The streams of a file run on different clocks, and a [Reader] delivers one of
// them as its channels: see [Settings]. Voltages become microvolts, whether their
// unit is a name or a power of ten, and EEG with no stated unit is taken to be in
// microvolts. Channels without a label are numbered from 1. Every stream of strings,
// and every irregular numeric stream of type Markers, becomes labels.
//
// # Time
//
// Time is counted in samples at the nominal rate. A marker is moved to the
// signal's clock by the offsets and then placed at the sample that bears its time,
// so it stays with its signal however the true rate differs. As offsets are
// written late, labels trail the samples by about 10 s.
//
// Samples become NaN where the stamps skip and stay late for 10 s, so those that only
// came late and caught up are kept in place. Even stamps show the loss of one sample;
// others must skip more than their jitter, and 0.5 s always suffices. A step back of
// more than 0.5 s, or forward of more than an hour, is a reset of the clock. What was
// lost then is not known, so the two sides are joined. Gaps, resets and a true rate
// more than 1% from the nominal one are all reported in the status.
//
// # Faults and limits
//
// A cut file gives all its whole samples. After a damaged chunk, reading resumes
// at the next boundary; the format has no checksum, so a damaged value goes
// unnoticed. A file may have 1024 streams of up to 4096 channels, at nominal rates
// from 0.001 Hz to 1 MHz. A chunk of more than 64 MiB counts as damage, and a gap
// of more than 2²⁸ values as a reset. An .xdfz file must pass through
// [compress/gzip] first.
package xdf
