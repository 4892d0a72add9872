// Package text reads signals and events that are written as lines of text: CSV,
// TSV and ARFF tables, a single column, the exports of EEG programs, the lines
// that a microcontroller prints, and BIDS event files.
//
// It takes them as people save them. The text may be UTF-8, UTF-16 or UTF-32,
// with any line ends; other bytes are read as Windows-1252, which can affect only
// words. Cells may be parted by commas, tabs, semicolons, bars or spaces, and
// numbers may have decimal commas and separators of thousands. Titles, comments
// and empty rows are passed over. Where the text can be read in two ways, the
// error says so and names the setting that decides.
//
// # Columns
//
// A column is signal unless its name or its values show it to be something else.
// Time and counter columns give the rate and reveal lost rows, marker and class
// columns become labels, and contact quality becomes [device.Block.NoContact].
// Signal is taken to be in microvolts unless the header gives a unit, as in
// "O2 (mV)". An empty or unreadable cell is NaN.
//
// A column that is no voltage, such as a temperature or the power of a band, has no unit.
// A table with a channel in each row is turned, and reported.
//
// The exports of Emotiv TestBench, EmotivPRO, emokit, the OpenBCI GUI, a Cyton's SD card,
// BrainFlow, muse-lsl, Mind Monitor, MusePlayer, Unicorn Recorder, NeuroSky's loggers and
// OpenViBE are recognised. One table, in exports.go, describes them all.
//
// # Time
//
// The rate is the one stated above the table, or else [Settings.Rate], or else the one that
// the stamps and the counter give together. A conflict or a guess is reported. Rows are
// timed by counting them, and NaN fills in where the counter or the stamps show a loss that
// the other does not rule out. Stamps that come late and catch up are no loss.
package text

// Limits on a table.
const (
	// MaxLine is the length in bytes of the longest line.
	MaxLine = 1 << 18

	// MaxColumns is the most columns.
	MaxColumns = 4096

	// MaxPreamble is the most lines, not counting empty ones, above the first row.
	MaxPreamble = 5000

	// MaxIdle is the most lines that hold no sample, such as empty ones, beyond 64 for
	// each row that follows them. Every 64 bytes count as a further line.
	MaxIdle = 1 << 20

	// MaxTransposed is the most bytes in a table that has a channel in each row. Its
	// lines may be longer than MaxLine.
	MaxTransposed = 1 << 28

	// MaxRate is the highest sampling rate, in Hz.
	MaxRate = 1e6

	// MaxGap is the longest gap that is filled with NaN, in seconds. A longer one
	// is more likely a clock that was set, and is reported and closed up.
	MaxGap = 1800

	// MaxFill is the most samples, over all channels, that gaps may stand for
	// beyond the number that were read. Further gaps are reported and closed up.
	MaxFill = 1 << 26

	// MaxEvents is the most lines in an event file.
	MaxEvents = 1 << 20
)
