package osc

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"math"
	"strings"

	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/device/auto"
	"github.com/vigil/vigil/device/internal/datagram"
)

const (
	electrodes = 4
	offSkin    = 4 // in a horseshoe, where 1 is a good fit and 2 a fair one
	maxRate    = 1e5

	// maxDropped is the most samples that one datagram can declare lost, as in MuseIO.
	maxDropped = 1<<16 - 1

	// maxLabel is the most bytes in a label's name.
	maxLabel = 128
)

var labels = [...]string{"TP9", "AF7", "AF8", "TP10", "AUX1", "AUX2", "AUX3", "AUX4"}

// Settings supply what the messages do not tell.
type Settings struct {
	// Rate is in Hz. The default is 256; the Muse of 2014 has 220.
	Rate float64
}

func (s Settings) check() error {
	if !(s.Rate == 0 || s.Rate >= 1 && s.Rate <= maxRate) {
		return fmt.Errorf("osc: the rate is %g Hz, outside 1 to %g", s.Rate, maxRate)
	}
	return nil
}

// Link returns the link with which [auto.Redial] listens on a UDP address of this
// machine, such as "0.0.0.0:5000". It keeps to the first sender. After a silence as long
// as the link's Timeout, that host may return from another port, but no other host is
// accepted. A link therefore serves one call of Redial.
func Link(address string, s Settings) auto.Link {
	listen := datagram.Listener(address, isMuse)
	return auto.Link{
		Dial: func(ctx context.Context) (io.ReadWriteCloser, error) {
			if err := s.check(); err != nil {
				return nil, err
			}
			return listen(ctx)
		},
		Start: func(rw io.ReadWriter) (device.Source, error) { return NewReader(rw, s) },
	}
}

// isMuse reports whether a packet holds a sample.
func isMuse(packet []byte) bool {
	found := false
	return walk(packet, 0, func(m message) {
		k, _ := classify(m.address)
		found = found || k == eeg && m.values() >= electrodes
	}) && found
}

// values returns the number of channels in a message of EEG. Integers after
// floating-point values are MuseIO's time stamp.
func (m *message) values() int { return cmp.Or(m.floats, min(m.count, electrodes)) }

// A Reader is a [device.Source] of a Muse's messages.
type Reader struct {
	d    *datagram.Decoder
	rate float64

	ours       *headband // nil until one has sent EEG
	othersTold bool
	instead    string // what came in place of the first sample
	dropped    int    // declared by the present datagram

	row       []float64
	loose     [electrodes]bool
	takenOff  bool
	contactOf headband // whose contact is known, until there is EEG
}

// NewReader returns a reader of the packets in r, each of which follows its size as a
// big-endian 32-bit integer, as OSC 1.0 frames them in a stream. It waits for the first
// sample, which must come within 1000 packets.
func NewReader(r io.Reader, s Settings) (*Reader, error) {
	if err := s.check(); err != nil {
		return nil, err
	}
	o := &Reader{rate: cmp.Or(s.Rate, 256)}
	o.d = datagram.NewDecoder("osc", r, o.decode)
	if err := o.d.Await(func() string { return o.instead }); err != nil {
		return nil, err
	}
	return o, nil
}

// Info describes the source. Its channels are those of the first sample.
func (o *Reader) Info() device.Info { return o.d.Info }

// Read is as in [device.Source].
func (o *Reader) Read(b *device.Block) error { return o.d.Read(b) }

// Status tells what has gone wrong so far. Messages about motion, band power and the like
// count as unknown packets.
func (o *Reader) Status() device.Status { return o.d.Status() }

func (o *Reader) decode(packet []byte) {
	// Nothing is taken from a packet that is damaged anywhere.
	if !walk(packet, 0, func(message) {}) {
		o.d.Counts.BadPackets++
		o.d.Reportf("a datagram of %d bytes is not OSC", len(packet))
		o.instead = cmp.Or(o.instead, "what comes is not OSC")
		return
	}
	o.dropped = 0
	walk(packet, 0, o.take)
}

func (o *Reader) take(m message) {
	k, from := classify(m.address)
	switch {
	case k == unknown:
		o.d.Counts.UnknownPackets++
	case k == marker:
		o.mark(m.address)
	case o.ours != nil && !from.equal(*o.ours):
		if k == eeg && !o.othersTold {
			o.othersTold = true
			o.d.Reportf("a second headband, %.60q, is ignored", string(m.address))
		}
	case k == eeg:
		o.takeSample(&m, from)
		return
	case m.count == 0:
		o.d.Counts.BadPackets++
	case k == dropped:
		o.takeDropped(m.numbers[0])
	case k == artifact && m.numbers[0] != 0:
		o.mark(m.address)
	case k == horseshoe || k == forehead:
		o.takeContact(&m, k, from)
	}
	if o.ours == nil {
		o.instead = fmt.Sprintf("messages such as %.60q come, but no raw EEG; turn it on in the sender's settings", string(m.address))
	}
}

func (o *Reader) mark(address []byte) {
	o.d.Mark(strings.ToValidUTF8(string(address[:min(len(address), maxLabel)]), "\ufffd"))
}

func (o *Reader) takeSample(m *message, from headband) {
	n := m.values()
	if n < electrodes {
		o.d.Counts.BadPackets++
		o.instead = fmt.Sprintf("%.60q has %d of a Muse's %d values", string(m.address), n, electrodes)
		if o.d.Reportf("%s", o.instead); o.ours != nil {
			o.d.Lose(1)
		}
		return
	}
	if o.ours == nil {
		o.start(min(n, len(labels)), from)
	}
	lost := false
	for c := range o.row {
		if o.row[c] = m.numbers[c]; c >= n || math.IsInf(o.row[c], 0) {
			o.row[c] = math.NaN()
		}
		lost = lost || c < electrodes && math.IsNaN(o.row[c])
	}
	if o.d.Emit(o.row...); lost {
		o.d.Counts.Lost++
	}
}

func (o *Reader) start(channels int, from headband) {
	o.ours, o.row = from.clone(), make([]float64, channels)
	for c, label := range labels[:channels] {
		o.d.Info.Channels = append(o.d.Info.Channels, device.Channel{Label: label, Rate: o.rate, Unit: device.Microvolts, Aux: c >= electrodes})
	}
	if from.equal(o.contactOf) {
		o.setContact()
	} else {
		o.loose, o.takenOff = [electrodes]bool{}, false
	}
}

func (o *Reader) takeDropped(count float64) {
	if o.ours != nil && count >= 1 && count <= float64(maxDropped-o.dropped) {
		o.d.Reportf("samples dropped by the headband: %d", int(count))
		o.d.Lose(int(count))
		o.dropped += int(count)
	}
}

func (o *Reader) takeContact(m *message, k kind, from headband) {
	if o.ours == nil && !from.equal(o.contactOf) {
		o.contactOf, o.loose, o.takenOff = *from.clone(), [electrodes]bool{}, false
	}
	if k == forehead {
		o.takenOff = m.numbers[0] == 0
	} else {
		for c, fit := range m.numbers[:min(m.count, electrodes)] {
			o.loose[c] = fit >= offSkin
		}
	}
	if o.ours != nil {
		o.setContact()
	}
}

func (o *Reader) setContact() {
	for c, loose := range o.loose {
		o.d.SetContact(c, !loose && !o.takenOff)
	}
}
