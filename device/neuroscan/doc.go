// Package neuroscan reads Neuroscan's continuous files (.cnt) and the TCP stream
// of its Acquire program.
//
// # Files
//
// A file has a header of 900 bytes, 75 bytes for each channel, the samples and a
// table of events. Samples are little-endian, interleaved singly or in blocks, and
//
//	microvolts = (count − baseline) × sensitivity × calibration / 204.8.
//
// The header does not say whether a count has 16 bits or 32. [NewReader] takes the
// first answer that it gets from:
//
//  1. [Settings];
//  2. the header's number of samples, if that fills their space exactly;
//  3. a flag that follows the events, which in a pipe must lie within 32 MiB;
//  4. the samples, which are smooth only when read at their true width. The status
//     reports this inference, and if the flag later contradicts it, Read fails.
//
// Failing all four, the file is refused. So are the files of ANT Neuro, which
// share the extension and nothing else.
//
// Events arrive as labels after the last sample. A stimulus is named by its code,
// such as "7"; others are "response 2", "key 5" or, with no code at all, "0". A
// rejected stretch is a span named "ignore". An event is dated at the sample that
// its position points to, where MNE dates it one sample earlier. The header's
// date is not used, as it does not tell day from month.
//
// A cut file gives its whole samples, but has lost its events. Channels marked
// as bad are delivered, and named in the status.
//
// # Acquire
//
// [Connect] speaks to the server. Each message has a big-endian header of 12 bytes
// and a little-endian body. Labels and gains come from the server's EDF header;
// without one, channels are numbered from 1 and share one gain. Each new trigger
// code becomes a label. After noise, the stream resumes at the next header. There
// is no counter, so loss is known, and filled with NaN, only when what was skipped
// has the size of whole messages.
//
// # Limits
//
// There may be 1024 channels, and a block or message may have 16 MiB. Reading
// takes bounded memory whatever the length.
//
// The file reader has been checked on a real 16-bit file. The 32-bit and block
// layouts and Acquire follow descriptions alone, and none has met the hardware.
package neuroscan
