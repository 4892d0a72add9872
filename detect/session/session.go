package session

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"sync"
	"time"

	"github.com/vigil/vigil/detect"
	"github.com/vigil/vigil/detect/alarm"
	"github.com/vigil/vigil/detect/monitor"
	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/internal/blocks"
)

const (
	// updateSeconds is about the most signal in one update.
	updateSeconds = 0.25

	keptNotices = 8
)

var (
	errNotRunning = errors.New("session: it has not been started, or has ended")
	errZero       = errors.New("session: it was not made by New")
)

// Options say what a session does. The zero value replays on the built-in model.
type Options struct {
	Model   *monitor.Model // by default [monitor.Builtin]
	Monitor monitor.Options

	// Live says that samples come in real time. A watchdog then raises signal-lost
	// when they stop or thin out, and nothing waits for the disk, OnEvent or Notify.
	Live bool

	// Calibrate guides the wearer through a calibration, and then monitors with the
	// model that it gives. It starts after CalibrationWait seconds, at least 5, and on
	// a live stream not before a lead is good. SaveModel names a file for the model.
	Calibrate       bool
	CalibrationWait int
	SaveModel       string

	// Record names a new EDF+ or BDF+ file for the signal, its labels and the events.
	Record string

	// StateFile names a file that keeps the detector's state: every 5 s, at each change of
	// the alarm and at the end. A session resumes from it unless it is over 10 minutes old,
	// and its times then go on from there.
	StateFile string

	// OnEvent is given each event, and Notify a sentence whenever the user should know
	// something. They may be nil, and may call the session. On a live stream they run
	// in a goroutine of their own, and if 4096 calls are waiting the oldest is dropped.
	OnEvent func(detect.Event)
	Notify  func(string)

	Observers []Observer
}

// A Session is one run of a monitor. It is safe for concurrent use, but samples must
// come from one goroutine at a time.
type Session struct {
	o      Options
	ctx    context.Context // ends with the session
	cancel context.CancelFunc
	calls  *queue // of OnEvent and Notify, on a live stream
	closed func() error

	mu      sync.Mutex
	state   State
	pending []func() // calls to make on unlocking
	failure error    // the first that did not stop the monitoring

	detector *monitor.Detector
	clock    blocks.Clock
	offset   float64 // added to the detector's times
	told     told
	watchdog watchdog

	guide    *guide
	recorder *recorder
	saver    *saver
	labels   annotations

	frames, piece device.Block
	events        []detect.Event
}

// New returns a session that waits for [Session.Run] or [Session.Start]. On a live
// stream the watchdog runs from now, so a source that is slow to open raises the alarm.
// The session must be ended, by Run or by [Session.Close].
func New(o Options) *Session {
	o.Model = cmp.Or(o.Model, monitor.Builtin())
	s := &Session{o: o, told: told{alarm: detect.Clear}, watchdog: newWatchdog()}
	s.state = State{Status: blank(), Live: o.Live}
	p := o.Monitor.Policy
	p.Advisory, p.Warning = cmp.Or(o.Monitor.Advisory, p.Advisory), cmp.Or(o.Monitor.Warning, p.Warning)
	if s.SetPolicy(p) != nil { // Start reports it.
		_ = s.SetPolicy(alarm.Policy{})
		s.o.Monitor = o.Monitor
	}
	s.ctx, s.cancel = context.WithCancel(context.Background())
	s.closed = sync.OnceValue(s.release)
	if o.Live {
		s.calls = newQueue()
		go s.watch()
	}
	return s
}

// Run follows src until that ends or ctx does, which is no error, and ends the session.
// A pending Read of src must end with ctx, as that of package auto's Live does.
func (s *Session) Run(ctx context.Context, src device.Source) error {
	if s.cancel == nil {
		return errZero
	}
	defer context.AfterFunc(ctx, s.cancel)()
	err := s.Start(src.Info())
	for b := new(device.Block); err == nil && ctx.Err() == nil; {
		if err = src.Read(b); err == nil {
			err = s.Push(b)
		}
	}
	end := EndOf(cmp.Or(ctx.Err(), err), src.Status())
	if errors.Is(err, errNotRunning) || errors.Is(err, io.EOF) || ctx.Err() != nil {
		err = nil
	}
	return cmp.Or(err, s.Finish(end))
}

// Start prepares for pushed samples of the channels of info.
func (s *Session) Start(info device.Info) error {
	if s.cancel == nil {
		return errZero
	}
	s.mu.Lock()
	defer s.unlock()
	if s.detector != nil || s.state.End.Outcome != "" {
		return errors.New("session: it has been started before")
	}
	s.state.Channels, s.clock = slices.Clone(info.Channels), blocks.NewClock(info.Channels)
	if err := s.use(s.o.Model); err != nil {
		return err
	}
	if s.o.Record != "" {
		if s.o.Live && info.Start.IsZero() {
			info.Start = time.Now()
		}
		if err := s.startRecording(info); err != nil {
			s.detector = nil
			return err
		}
	}
	if s.o.StateFile != "" {
		s.resume()
	}
	if s.o.Calibrate {
		s.startGuide()
	}
	s.publish(&device.Block{}, nil)
	return nil
}

// use replaces the detector by a new one of m.
func (s *Session) use(m *monitor.Model) error {
	d, err := m.NewDetector(s.state.Channels, s.o.Monitor)
	if err != nil {
		return err
	}
	s.detector, s.state.Leads = d, d.Leads()
	s.state.Model, s.state.Doubtful = describe(m)
	return nil
}

// Push takes the next block, of any size, and neither changes nor keeps it.
func (s *Session) Push(b *device.Block) error {
	channels := s.State().Channels
	if channels == nil {
		return errNotRunning
	}
	if len(b.Samples) != len(channels) {
		return fmt.Errorf("session: the block has %d channels and the stream %d", len(b.Samples), len(channels))
	}
	n := max(1, int(math.Ceil(blocks.Seconds(b, channels)/updateSeconds)))
	for i := range n {
		blocks.Cut(&s.piece, b, i, n)
		if err := s.step(&s.piece); err != nil {
			return err
		}
	}
	return nil
}

// PushFrames is [Session.Push] for interleaved samples of channels with one rate: a
// sample of each channel in turn, in microvolts, or NaN if it was lost.
func PushFrames[T ~float32 | ~float64](s *Session, frames []T) error {
	channels := s.State().Channels
	switch n := len(channels); {
	case n == 0:
		return errNotRunning
	case len(frames)%n != 0:
		return fmt.Errorf("session: %d samples are not whole frames of %d channels", len(frames), n)
	case slices.ContainsFunc(channels, func(c device.Channel) bool { return c.Rate != channels[0].Rate }):
		return errors.New("session: channels of different rates cannot be interleaved")
	}
	s.frames.Reset(len(channels))
	for i, v := range frames {
		c := i % len(channels)
		s.frames.Samples[c] = append(s.frames.Samples[c], float64(v))
	}
	return s.Push(&s.frames)
}

func (s *Session) step(b *device.Block) error {
	s.mu.Lock()
	defer s.unlock()
	if s.detector == nil || s.state.End.Outcome != "" {
		return errNotRunning
	}
	first := s.clock.Now() == 0
	seconds, rest := s.clock.Add(b), b
	if first && seconds > 0 && s.guide == nil {
		s.say("%v", s.detector.Capabilities())
	}
	if s.guide != nil {
		if after := s.guide.add(b); after != nil {
			s.finishGuide()
			rest = after
		}
	}
	s.events = s.detector.Process(s.events[:0], rest)
	status := s.detector.Status()
	// A detector that is still starting has found no fault.
	s.watchdog.feed(seconds, status.Eyes != detect.Unknown || status.Reason == "")
	s.publish(b, s.relay(s.events))
	if s.saver != nil {
		s.saveState(false)
	}
	return nil
}

// publish brings the state up to date, and passes a block and its events to every output.
func (s *Session) publish(b *device.Block, events []detect.Event) {
	s.state.Status, s.state.Faults, s.state.Cue = s.status(), s.faults(), nil
	if s.guide != nil {
		s.state.Cue = new(s.steerGuide())
	}
	if s.recorder != nil {
		s.record(b, events)
	}
	for _, o := range s.o.Observers {
		o.Observe(Update{Block: b, Events: events, State: s.state, Session: s})
	}
	if s.o.OnEvent != nil {
		for _, e := range events {
			s.pending = append(s.pending, func() { s.o.OnEvent(e) })
		}
	}
}

// unlock releases the session, and only then calls back, so that a callback may use it.
func (s *Session) unlock() {
	calls := s.pending
	s.pending = nil
	if s.calls != nil {
		for _, call := range calls {
			s.calls.add(call)
		}
		calls = nil
	}
	s.mu.Unlock()
	for _, call := range calls {
		call()
	}
}

// State returns the state after the last update.
func (s *Session) State() State {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.state
}

// SetPolicy changes the policy of the alarms and of the watchdog, and forgets nothing.
// After an error the policy is unchanged.
func (s *Session) SetPolicy(p alarm.Policy) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	checked, err := alarm.NewTracker(1, p)
	if err == nil && s.detector != nil {
		err = s.detector.SetPolicy(p)
	}
	if err != nil {
		return err
	}
	s.o.Monitor.Policy, s.o.Monitor.Advisory, s.o.Monitor.Warning = p, 0, 0
	s.state.Policy = checked.Policy()
	s.watchdog.setDelay(s.state.Policy.SignalLost)
	return nil
}

// say passes a sentence to Notify.
func (s *Session) say(format string, args ...any) string {
	text := fmt.Sprintf(format, args...)
	if s.o.Notify != nil {
		s.pending = append(s.pending, func() { s.o.Notify(text) })
	}
	return text
}

// notice is say for what stays worth knowing.
func (s *Session) notice(format string, args ...any) {
	kept := s.state.Notices
	s.state.Notices = append(slices.Clone(kept[max(0, len(kept)+1-keptNotices):]), s.say(format, args...))
}

// fail tells at once of a failure that is no reason to stop watching the wearer, and
// keeps it for the end.
func (s *Session) fail(what string, cause error) {
	s.notice("%s: %v", what, cause)
	s.failure = cmp.Or(s.failure, errors.New(what))
}

// Close ends the session as complete, if it has not ended, and closes its files. It
// returns the first failure that monitoring went on despite, such as that of the recording.
func (s *Session) Close() error { return s.Finish(End{Outcome: Complete}) }

// Finish is [Session.Close] for a run that ended in the given way.
func (s *Session) Finish(end End) error {
	if s.cancel == nil {
		return errZero
	}
	s.cancel()
	s.mu.Lock()
	if s.state.End.Outcome == "" {
		end.Outcome = cmp.Or(end.Outcome, Complete)
		if s.guide != nil && s.clock.Now() > 0 {
			s.failure = cmp.Or(s.failure, errUnfinished)
			if end.Outcome == Complete {
				end = End{Failed, errUnfinished.Error()}
			}
		}
		s.state.End, s.guide = end, nil
	}
	s.unlock()
	return s.closed()
}

// release closes the files, and tells the observers of the end.
func (s *Session) release() error {
	s.stopSaving()
	s.stopRecording()
	s.mu.Lock()
	s.publish(&device.Block{}, nil)
	failure := s.failure
	if s.calls == nil {
		s.unlock()
		return failure
	}
	s.unlock()
	if dropped := s.calls.close(time.Second); dropped > 0 {
		failure = cmp.Or(failure, fmt.Errorf("session: %d events and notices were dropped, since OnEvent or Notify did not return", dropped))
	}
	return failure
}
