package device

import "time"

// Microvolts is the unit of every channel that measures a voltage.
const Microvolts = "uV"

// A Source is a stream of samples from a file or a device. It belongs to one
// goroutine.
type Source interface {
	// Info describes the source. It does not change, and must not be modified.
	Info() Info

	// Read replaces the content of b with the next stretch of the stream,
	// reusing its storage. A block holds at least one sample or label, and its
	// size is bounded whatever the input. A live source returns what has
	// arrived rather than wait for more.
	//
	// Read never returns data together with an error, and returns an error only
	// after all the data before it. The error is io.EOF at the end, even that of
	// a file cut short, which Status then reports. Later calls repeat it.
	Read(b *Block) error

	// Status tells what has gone wrong so far.
	Status() Status
}

// Info describes a source.
type Info struct {
	Format   string    // such as "edf" or "thinkgear"
	Start    time.Time // of the first sample; zero if unknown
	Channels []Channel

	// Duration is the length in seconds that a header claims, or zero. The stream
	// may turn out to be shorter or longer.
	Duration float64
}

// A Channel is one signal of a source.
type Channel struct {
	Label string
	Rate  float64 // in Hz
	Unit  string  // Microvolts for a voltage, otherwise as the source states it

	// Min and Max are the values at which the converter clips. They are equal
	// if that is unknown.
	Min, Max float64

	// Aux marks a channel that was not measured on the body, such as a counter,
	// a trigger or an accelerometer. It never stands in for a missing lead.
	Aux bool

	// Err tells why the channel cannot be decoded, and then its samples are
	// NaN. The other channels of the source are not affected.
	Err error
}

// Status counts the faults that a source has passed over.
type Status struct {
	Lost           int64 // sampling instants, at the highest rate, filled with NaN
	SkippedBytes   int64 // bytes that belonged to no packet or record
	BadPackets     int64 // packets that failed their check
	UnknownPackets int64 // intact packets that were not understood

	// Problems names what is wrong and where, a sentence each. A source keeps a
	// bounded number of them.
	Problems []string
}

// A Block is a stretch of a stream.
type Block struct {
	// Samples has a slice for each channel. They end at the same time, to within
	// a sample, so their lengths differ when their rates do.
	Samples [][]float64

	// NoContact is true for each channel whose electrode the device reports as
	// off the skin throughout the block. It may be empty.
	NoContact []bool

	// Labels are the annotations that were read along with the samples. They
	// may refer to any time.
	Labels []Label
}

// Reset empties b and shapes it for the given number of channels, all in
// contact. It keeps the storage.
func (b *Block) Reset(channels int) {
	b.Samples = resize(b.Samples, channels)
	for i := range b.Samples {
		b.Samples[i] = b.Samples[i][:0]
	}
	b.NoContact = resize(b.NoContact, channels)
	clear(b.NoContact)
	b.Labels = b.Labels[:0]
}

func resize[T any](s []T, n int) []T {
	if n > cap(s) {
		return append(s[:cap(s)], make([]T, n-cap(s))...)
	}
	return s[:n]
}

// A Label names a moment or a span of a recording.
type Label struct {
	Onset    float64 // in seconds from the first sample
	Duration float64 // in seconds; zero for a moment
	Name     string
}

// End returns the time at which the label ends.
func (l Label) End() float64 { return l.Onset + l.Duration }
