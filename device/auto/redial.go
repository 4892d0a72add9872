package auto

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"time"

	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/device/internal/problem"
)

// maxTold is the most problems of decoders that are told as they arise.
const maxTold = 3

// A Link tells [Redial] how to reach a device. Only Dial is required.
type Link struct {
	// Dial opens a connection, such as a serial port or a socket. It must return
	// when ctx ends, and closing the connection must end a pending Read.
	Dial func(ctx context.Context) (io.ReadWriteCloser, error)

	// Settings are passed to [NewReader] with each new connection, so a device
	// that they name is sent the commands that it needs.
	Settings Settings

	// Start, if not nil, takes the place of NewReader, for a decoder of the
	// caller's own. If a decoder has the method Stop() error, that is called before
	// its connection is closed, perhaps during a Read.
	Start func(rw io.ReadWriter) (device.Source, error)

	// Stall is how far the stream may fall behind the clock before NaN stands in
	// for the samples. The default is 2.5 s, so that a link may deliver in bursts,
	// and grows up to 4.5 s for one that has shown longer bursts.
	Stall time.Duration

	// Timeout is how long a connection may take to start, or stay silent, before
	// it is given up. The default is 10 s.
	Timeout time.Duration

	// MaxWait is the longest wait between attempts to connect. The wait starts at
	// 0.1 s and doubles. The default is 5 s.
	MaxWait time.Duration

	// Notify, if not nil, is told in a sentence when the signal goes or returns,
	// and of the first few problems of the decoder, which may tell why there is no
	// signal. It is called from Read.
	Notify func(string)
}

// A Live is a [device.Source] that outlasts its connections.
//
// While the device is silent or away, Read goes on delivering NaN in step with the
// clock, ten times a second, so that time does not shift and detectors can tell
// that the signal is lost. NaN likewise makes up for a device that sends over 3% fewer
// samples than its rate. Samples that come after NaN has stood in for them are
// dropped. A device that returns with other channels is not accepted.
//
// The stream ends only with the context, whose error Read then returns.
type Live struct {
	ctx    context.Context
	cancel context.CancelFunc
	link   Link
	info   device.Info

	arrivals chan arrival  // from the goroutine that reads the connections
	release  chan struct{} // tells it that its block has been copied
	done     chan struct{} // closed when it has ended
	timer    *time.Timer

	line timeline
	held *device.Block // has arrived, and waits behind NaN

	connections int
	away        bool          // whether there is no connection
	complaint   string        // the last reason for that
	past        device.Status // the counts of the connections that have ended
	present     device.Status
	log         problem.Log
	told        int       // the number of the decoder's problems passed to Notify
	scarceAt    time.Time // when the device last sent too few samples
}

// Redial connects to a device, and connects again whenever the connection fails.
// It returns an error if the first attempt does. It starts a goroutine, which runs
// until ctx ends or the source is closed.
func Redial(ctx context.Context, link Link) (*Live, error) {
	if link.Dial == nil {
		return nil, errors.New("auto: the link has no Dial function")
	}
	if min(link.Stall, link.Timeout, link.MaxWait) < 0 {
		return nil, errors.New("auto: the link has a negative duration")
	}
	if err := link.Settings.Check(); err != nil {
		return nil, err
	}
	link.Timeout = cmp.Or(link.Timeout, 10*time.Second)
	link.MaxWait = cmp.Or(link.MaxWait, 5*time.Second)
	if link.Start == nil {
		link.Start = func(rw io.ReadWriter) (device.Source, error) { return startDevice(rw, link.Settings) }
	}
	l := &Live{link: link, arrivals: make(chan arrival), release: make(chan struct{}, 1), done: make(chan struct{}), connections: 1}
	l.ctx, l.cancel = context.WithCancel(ctx)
	c, err := l.connect()
	if err != nil {
		l.cancel()
		return nil, err
	}
	l.info = c.src.Info()
	l.info.Channels = slices.Clone(l.info.Channels)
	if l.line = newTimeline(l.info.Channels, link.Stall); l.line.rate == 0 {
		c.hangUp()
		l.cancel()
		return nil, errors.New("auto: the device has no channel with a sampling rate")
	}
	l.timer = time.NewTimer(l.line.left())
	go l.run(c)
	return l, nil
}

// Info describes the source, as its first connection did.
func (l *Live) Info() device.Info { return l.info }

// Status tells what has gone wrong so far, over all connections.
func (l *Live) Status() device.Status {
	s := addCounts(l.past, l.present)
	s.Lost = l.line.lost
	s.Problems = l.log.List()
	for _, p := range l.present.Problems {
		s.Problems = append(s.Problems, l.locate(p))
	}
	return s
}

func addCounts(a, b device.Status) device.Status {
	return device.Status{
		SkippedBytes:   a.SkippedBytes + b.SkippedBytes,
		BadPackets:     a.BadPackets + b.BadPackets,
		UnknownPackets: a.UnknownPackets + b.UnknownPackets,
	}
}

// locate tells which connection a problem's offset counts from.
func (l *Live) locate(problem string) string {
	if l.connections == 1 {
		return problem
	}
	return fmt.Sprintf("connection %d: %s", l.connections, problem)
}

// Close stops the device and closes the connection. It may be called during a
// Read, which then returns [context.Canceled]. Its error is always nil.
func (l *Live) Close() error {
	l.cancel()
	<-l.done
	return nil
}

// Read is as in [device.Source]. It waits no longer than the link's Stall.
func (l *Live) Read(b *device.Block) error {
	b.Reset(len(l.info.Channels))
	for l.ctx.Err() == nil {
		switch {
		case l.line.owed > 0:
			l.line.fill(b)
			return nil
		case l.held != nil:
			some := l.line.copy(b, l.held)
			if l.held = nil; l.line.owed > 0 {
				l.reportScarce()
			}
			l.release <- struct{}{}
			if some {
				return nil
			}
		default:
			l.wait()
		}
	}
	return l.ctx.Err()
}

// wait handles the next arrival, or the lack of one.
func (l *Live) wait() {
	// After a pause of the caller's the time is up at once, though data is there.
	select {
	case a := <-l.arrivals:
		l.receive(a)
		return
	default:
	}
	began := time.Now()
	l.timer.Reset(l.line.left())
	select {
	case a := <-l.arrivals:
		l.line.pace.wait(time.Since(began))
		l.receive(a)
	case <-l.timer.C:
		stalled := l.line.stalled
		if l.line.catchUp(); l.line.pace.trickling {
			l.reportScarce()
		} else if !stalled {
			l.report("the device has gone silent")
		}
	case <-l.ctx.Done():
	}
}

func (l *Live) receive(a arrival) {
	if a.err != nil {
		l.fail(a)
		return
	}
	if l.away {
		l.away, l.complaint = false, ""
		l.connections++
		l.line.reconnect(a.dialled)
	}
	l.held, l.present = a.block, a.status
	for ; l.link.Notify != nil && l.told < min(len(a.status.Problems), maxTold); l.told++ {
		l.link.Notify(l.locate(a.status.Problems[l.told]))
	}
	if gap := l.line.admit(a.block, a.at); gap > 0 && !l.line.pace.trickling {
		l.report(fmt.Sprintf("the signal is back after %.1f s", gap.Seconds()))
	}
}

// fail accounts for the end of a connection, or for a failure to make one.
func (l *Live) fail(a arrival) {
	l.past, l.present = addCounts(l.past, a.status), device.Status{}
	what := "cannot reconnect"
	if !l.away {
		what = "the connection was lost"
		for _, p := range a.status.Problems {
			l.log.Addf("%s", l.locate(p))
		}
	}
	// A device that stays away for hours is reported once for each reason.
	if reason := a.err.Error(); reason != l.complaint {
		l.complaint = reason
		l.report(what + ": " + reason)
	}
	l.away, l.line.stalled, l.line.pace.trickling = true, true, false
}

// reportScarce tells of a device that sends too few samples, once for each spell.
func (l *Live) reportScarce() {
	if time.Since(l.scarceAt) > time.Minute {
		l.report(fmt.Sprintf("the device is sending fewer samples than its rate of %g Hz, and NaN stands in for the rest", l.line.rate))
	}
	l.scarceAt = time.Now()
}

func (l *Live) report(text string) {
	text = fmt.Sprintf("at %.1f s, %s", l.line.seconds(), text)
	l.log.Addf("%s", text)
	if l.link.Notify != nil {
		l.link.Notify(text)
	}
}
