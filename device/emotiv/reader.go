package emotiv

import (
	"cmp"
	"fmt"
	"io"

	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/device/internal/stream"
)

// Settings tell what the reports do not. The zero value reads reports that are
// already decrypted.
type Settings struct {
	// Serial is the serial number of the dongle, as its USB descriptor gives it.
	// Only the last four characters matter.
	Serial string

	// Rate is that of 16-bit reports, 128 or 256 Hz. By default the counter
	// tells, which can take a second.
	Rate float64

	// MinQuality is the contact quality below which an electrode counts as off
	// the skin. Good contact is about 430 to 540, and the default is 50. If it is
	// negative, quality is ignored.
	MinQuality int
}

// Readings are the latest values that the headset sent beside its samples.
type Readings struct {
	Counter int // of the last report of EEG

	// Battery is the charge in per cent, or -1 until it is known. For 16-bit
	// reports it is only a straight line between empty and full.
	Battery float64

	// Quality is the contact quality of each channel, or -1 until it is known.
	Quality [14]int

	// Gyroscope is in counts. The 14-bit reports have two axes, which rest a
	// little above 100, and no other sensor of motion.
	Gyroscope    [3]int
	Acceleration [3]float64 // in g
	Magnetometer [3]int     // in counts
}

// A Reader is a [device.Source] of Emotiv reports.
type Reader struct {
	d          *stream.Decoder
	layout     *layout
	minQuality int
	readings   Readings
	row        [electrodes]float64

	started bool // whether a report of EEG has been taken
	adrift  bool // whether bytes have been skipped since
}

// NewReader returns a reader of r. It waits for twelve reports, which must begin
// within 4 KiB, and perhaps for the counter to tell the rate.
func NewReader(r io.Reader, s Settings) (*Reader, error) {
	if s.Rate != 0 && s.Rate != 128 && s.Rate != 256 {
		return nil, fmt.Errorf("emotiv: the rate is %v Hz, and must be 128 or 256", s.Rate)
	}
	keys, err := keys(s.Serial)
	if err != nil {
		return nil, err
	}
	e := &Reader{d: stream.New("emotiv", r), minQuality: cmp.Or(s.MinQuality, 50), readings: Readings{Battery: -1}}
	if e.layout = detect(e.d, keys); e.layout == nil && s.Serial == "" {
		return nil, e.d.Refuse("no reports with a running counter; if they are encrypted, give the dongle's serial number")
	} else if e.layout == nil {
		return nil, e.d.Refuse("no key made from the serial number %q gives reports with a running counter", s.Serial)
	}
	e.d.Take(0)
	rate, top := 128, (1<<14-1)/narrowCounts
	if e.layout.wide {
		if rate, top = int(s.Rate), (1<<16-1)/wideCounts; rate == 0 {
			rate = e.layout.wideRate(e.d)
		}
		if rate == 0 {
			rate = 128
			e.d.Problemf("the counter does not tell whether the rate is 128 or 256 Hz, so 128 is assumed")
		}
		e.layout.cycle = rate
	} else if s.Rate == 256 {
		return nil, fmt.Errorf("emotiv: the rate is given as %v Hz, but 14-bit reports come at 128", s.Rate)
	}
	e.d.Info.Format, e.d.Step = "emotiv", e.step
	for c, label := range labels {
		e.d.Info.Channels = append(e.d.Info.Channels, device.Channel{Label: label, Rate: float64(rate), Unit: device.Microvolts, Max: top})
		e.readings.Quality[c] = -1
	}
	return e, nil
}

// Info describes the source.
func (e *Reader) Info() device.Info { return e.d.Info }

// Read is as in [device.Source].
func (e *Reader) Read(b *device.Block) error { return e.d.Read(b) }

// Status tells what has gone wrong so far.
func (e *Reader) Status() device.Status { return e.d.Status() }

// Readings returns the latest readings.
func (e *Reader) Readings() Readings { return e.readings }

// step takes a report at once if it is the one that is due. Any other has to begin
// a run, since nothing else tells a report from noise.
func (e *Reader) step() bool {
	l := e.layout
	n, k := l.next(e.d.Bytes())
	report, counter := l.report, l.counter()
	step := l.step(e.readings.Counter, counter)
	switch {
	case k == unfinished:
		return false
	case k == remark:
		e.d.Take(n)
		return true
	case k == junk || k == eeg && e.started && step == 0:
		return e.skip(n)
	case e.adrift || k == eeg && e.started && step != 1:
		const want = 6
		r := l.follow(e.d.Bytes(), want)
		if !r.broken && r.length < want && !e.d.Ended() {
			return false
		}
		near := l.step(e.readings.Counter, r.first) <= maxStep
		if r.broken || !near && (r.length < 3 || !l.steady(r)) || e.adrift && r.length < 2 {
			return e.skip(n)
		}
	}
	e.d.Take(0)
	if e.adrift = false; k == motion {
		e.motion(&report)
	} else {
		e.sample(&report, counter, step-1)
	}
	e.d.Take(n)
	return true
}

// skip passes over a line of n bytes, or else over one byte.
func (e *Reader) skip(n int) bool {
	if e.layout.framing != lines {
		n = 1
	}
	if !e.adrift {
		e.d.Counts.BadPackets++
	}
	e.adrift = true
	e.d.Skip(n)
	return true
}

func (e *Reader) sample(r *report, counter, missing int) {
	if e.started && missing > 0 {
		e.d.Problemf("reports missing by the counter: %d", int64(missing))
		e.d.Lose(missing)
	}
	if e.layout.wide {
		e.wide(r, counter)
	} else {
		e.narrow(r, counter)
	}
	e.d.Emit(e.row[:]...)
	e.started, e.readings.Counter = true, counter
}
