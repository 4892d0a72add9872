package brainflow

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"

	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/device/auto"
	"github.com/vigil/vigil/device/internal/clock"
	"github.com/vigil/vigil/device/internal/datagram"
	"github.com/vigil/vigil/device/internal/timed"
)

const (
	maxRate = 1e5

	// offset is the distance from zero, in microvolts, beyond which a signal does not
	// reach zero on every channel by the next sample.
	offset = 100
)

// Settings supply what the datagrams do not tell.
type Settings struct {
	// Board is required. It is one of these names in any letter case, BrainFlow's own, such
	// as CYTON_DAISY_BOARD, or BrainFlow's ID in decimal:
	//
	//	cyton, daisy, ganglion, cyton-wifi, daisy-wifi, ganglion-wifi, muse2016, muse2,
	//	muse-s, athena, brainbit, brainbit-bled, crown, enophone, explore4, explore8,
	//	freeeeg32, unicorn, synthetic
	Board string

	// Rate is in Hz, for a board that has been set to another than its usual one.
	Rate float64
}

// Check reports a fault in the settings, without opening anything.
func (s Settings) Check() error {
	_, err := s.board()
	return err
}

func (s Settings) board() (board, error) {
	if !(s.Rate == 0 || s.Rate >= 1 && s.Rate <= maxRate) {
		return board{}, fmt.Errorf("brainflow: the rate is %g Hz, outside 1 to %g", s.Rate, maxRate)
	}
	b, err := findBoard(s.Board)
	b.rate = cmp.Or(s.Rate, b.rate)
	return b, err
}

// Link returns the link with which [auto.Redial] listens on the streamer's address: a
// multicast group such as "225.1.1.1:6677", or an address of this machine. It keeps to the
// first sender. After a silence as long as the link's Timeout, that host may return from
// another port, but no other host is accepted. A link therefore serves one call of Redial.
func Link(address string, s Settings) auto.Link {
	b, err := s.board()
	link := auto.Link{
		Dial:  datagram.Listener(address, func(p []byte) bool { return findLayout(p).rows == b.rows }),
		Start: func(rw io.ReadWriter) (device.Source, error) { return NewReader(rw, s) },
	}
	if err != nil {
		link.Dial = func(context.Context) (io.ReadWriteCloser, error) { return nil, err }
	}
	return link
}

// A Reader is a [device.Source] of a streaming board's datagrams.
type Reader struct {
	d     *datagram.Decoder
	board board
	queue *timed.Queue

	previous []byte    // datagram
	row      []float64 // the EEG, and then the marker
	offZero  bool      // whether every channel of the last row was far from zero
	instead  string    // what came in place of the first sample
}

// NewReader returns a reader of the datagrams in r, each of which follows its size as a
// big-endian 32-bit integer. It waits for the first sample, which must come within 1000
// datagrams.
func NewReader(r io.Reader, s Settings) (*Reader, error) {
	board, err := s.board()
	if err != nil {
		return nil, err
	}
	b := &Reader{board: board, row: make([]float64, len(board.labels)+1)}
	b.d = datagram.NewDecoder("brainflow", r, b.decode)
	b.queue = timed.NewQueue(board.rate, len(b.row), board.counter, timed.Sink{Emit: b.emit, Lose: b.d.Lose, Reportf: b.d.Reportf})
	b.d.Release = b.queue.Step
	if err := b.d.Await(func() string { return b.instead }); err != nil {
		return nil, err
	}
	return b, nil
}

// Info describes the source.
func (b *Reader) Info() device.Info { return b.d.Info }

// Read is as in [device.Source].
func (b *Reader) Read(block *device.Block) error { return b.d.Read(block) }

// Status tells what has gone wrong so far.
func (b *Reader) Status() device.Status { return b.d.Status() }

func (b *Reader) decode(p []byte) {
	l := findLayout(p)
	if l.rows != b.board.rows {
		b.refuse(len(p), l.rows)
		return
	}
	// A multicast can arrive by two routes.
	if bytes.Equal(p, b.previous) {
		b.d.Counts.SkippedBytes += int64(len(p))
		return
	}
	b.previous = append(b.previous[:0], p...)
	if b.d.Info.Channels == nil {
		for _, label := range b.board.labels {
			b.d.Info.Channels = append(b.d.Info.Channels, device.Channel{Label: label, Rate: b.board.rate, Unit: device.Microvolts})
		}
	}
	for sample := range slices.Chunk(p, l.rows*valueSize) {
		for c := range b.board.labels {
			b.row[c] = l.value(sample, b.board.first+c)
		}
		b.row[len(b.row)-1] = l.value(sample, l.rows-1)
		tick := clock.Tick{Stamp: l.value(sample, l.rows-2), Count: math.NaN()}
		if count, cycles := l.value(sample, 0), b.board.counter.Cycles; cycles != nil && count >= 0 {
			tick.Count = math.Mod(count, cycles[0])
		}
		b.queue.Add(b.row, tick)
	}
}

// refuse accounts for a datagram that is not the board's.
func (b *Reader) refuse(size, rows int) {
	b.d.Counts.BadPackets++
	b.instead = fmt.Sprintf("a datagram of %d bytes is not BrainFlow's", size)
	if rows > 0 {
		b.instead = fmt.Sprintf("the samples have %d rows, not the %d of %s", rows, b.board.rows, b.board.names[0])
		if fitting := boardNames(func(b board) bool { return b.rows == rows }); fitting != "" {
			b.instead += "; that fits " + fitting
		}
	}
	b.d.Reportf("%s", b.instead)
}

func (b *Reader) emit(row []float64, _ float64) {
	eeg, marker := row[:len(row)-1], row[len(row)-1]
	if marker != 0 && !math.IsNaN(marker) {
		b.d.Mark(strconv.FormatFloat(marker, 'f', -1, 64))
	}
	zeros, offZero := true, true
	for c, x := range eeg {
		if math.IsInf(x, 0) {
			eeg[c] = math.NaN()
		}
		zeros, offZero = zeros && x == 0, offZero && math.Abs(x) > offset
	}
	// Some boards send zeros in place of a sample.
	if zeros && b.offZero {
		b.d.Lose(1)
		return
	}
	b.offZero = offZero
	b.d.Emit(eeg...)
}
