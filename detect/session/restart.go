package session

import (
	"encoding/json"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"io/fs"
	"os"
	"time"

	"github.com/vigil/vigil/detect"
	"github.com/vigil/vigil/internal/atomicfile"
)

const (
	stateFormat  = "vigil-state"
	stateVersion = 1
	maxStateSize = 64 << 20

	// saveEvery is the real time between saves, besides one at each change of the alarm.
	saveEvery = 5 * time.Second

	// staleAfter is the age at which a state no longer says anything of the wearer.
	staleAfter = 10 * time.Minute
)

// A savedState is the content of a state file.
type savedState struct {
	Format   string    `json:"format"`
	Version  int       `json:"version"`
	Saved    time.Time `json:"saved"`
	Time     float64   `json:"time"`   // of the next sample
	Offset   float64   `json:"offset"` // at which the detector started
	Check    uint32    `json:"check"`  // of those three; the snapshot has its own
	Detector []byte    `json:"detector"`
}

func (s *savedState) check() uint32 {
	return crc32.ChecksumIEEE(fmt.Append(nil, s.Saved.UnixNano(), s.Time, s.Offset))
}

// A saver keeps the state file up to date.
type saver struct {
	writes  *queue
	results chan error // of the write in progress, and of the last one behind it
	busy    bool
	savedAt time.Time
	alarm   detect.Kind // as saved
	failing bool
}

// resume restores the state file, if there is one. Whatever is wrong with it, the
// monitoring starts.
func (s *Session) resume() {
	name := s.o.StateFile
	if atomicfile.HoldsOther(name, `{"format":"`+stateFormat+`"`) {
		s.fail("the state is neither resumed nor saved", fmt.Errorf("%s is damaged or is not a state file, and is not replaced", name))
		return
	}
	s.saver = &saver{writes: newQueue(), results: make(chan error, 2), savedAt: time.Now(), alarm: detect.Clear}
	saved, age, err := readState(name)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return
	case err != nil:
	case s.o.Calibrate:
		err = errors.New("a calibration starts a new run")
	case age > staleAfter:
		err = fmt.Errorf("it is stale, having been saved %v ago", age.Round(time.Second))
	default:
		err = s.detector.UnmarshalBinary(saved.Detector)
	}
	if err != nil {
		s.notice("starting afresh, not from %s: %v", name, err)
		return
	}

	s.state.Origin, s.offset = saved.Time, saved.Offset
	if !s.watchdog.starved {
		s.told.alarm = s.detector.Status().Alarm
	}
	s.notice("resumed from %s at %s, with the alarm at %s", name, Clock(saved.Time), s.detector.Status().Alarm)
	if !s.detector.Resumed() {
		s.notice("the state is of another model, source or release, so only the clock, PERCLOS and the alarm go on")
	}
	if age < -time.Minute {
		s.notice("the clock has been set back since the state was saved, so its age is unknown")
	}
}

// readState returns the content of a state file and its age.
func readState(name string) (saved savedState, age time.Duration, err error) {
	file, err := os.Open(name)
	if err != nil {
		return saved, 0, err
	}
	defer file.Close()
	info, err := file.Stat()
	if err != nil {
		return saved, 0, err
	}
	err = json.NewDecoder(io.LimitReader(file, maxStateSize)).Decode(&saved)
	switch {
	case err == nil && saved.Format == stateFormat && saved.Version != stateVersion:
		return saved, 0, fmt.Errorf("it has version %d, and this vigil reads %d", saved.Version, stateVersion)
	case err != nil || saved.Check != saved.check():
		return saved, 0, errors.New("it is damaged or cut short")
	}
	return saved, max(time.Since(saved.Saved), time.Since(info.ModTime())), nil
}

// saveState starts a write of the state if one is due, and none is in progress. A
// calibration has no state worth keeping, and no samples give no news.
func (s *Session) saveState(final bool) {
	v := s.saver
	if v.busy && len(v.results) > 0 {
		s.reportSave(<-v.results)
	}
	alarm := s.detector.Status().Alarm
	due := final || !v.busy && (alarm != v.alarm || time.Since(v.savedAt) >= saveEvery)
	if !due || s.clock.Now() == 0 || s.o.Calibrate && s.state.Calibration == nil {
		return
	}
	saved := savedState{Format: stateFormat, Version: stateVersion, Saved: time.Now(), Time: s.state.Origin + s.clock.Now(), Offset: s.offset}
	saved.Check = saved.check()
	v.savedAt, v.alarm = saved.Saved, alarm
	var err error
	if saved.Detector, err = s.detector.MarshalBinary(); err != nil {
		s.reportSave(err)
		return
	}
	v.busy = true
	v.writes.add(func() {
		data, err := json.Marshal(saved)
		if err == nil {
			err = atomicfile.Write(s.o.StateFile, append(data, '\n'))
		}
		v.results <- err
	})
}

// reportSave tells of the first of a run of failures.
func (s *Session) reportSave(err error) {
	if err != nil && !s.saver.failing {
		s.fail("the state was not saved", err)
	}
	s.saver.busy, s.saver.failing = false, err != nil
}

// stopSaving saves the state for the last time. The session has ended.
func (s *Session) stopSaving() {
	v := s.saver
	if v == nil {
		return
	}
	s.mu.Lock()
	s.saveState(true)
	s.unlock()
	v.writes.close(diskPatience)

	s.mu.Lock()
	defer s.unlock()
	for len(v.results) > 0 {
		s.reportSave(<-v.results)
	}
	if v.busy {
		s.reportSave(errSlowDisk)
	}
}
