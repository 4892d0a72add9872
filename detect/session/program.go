package session

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"os/exec"
	"time"

	"github.com/vigil/vigil/detect"
)

const (
	// programLead is how long a run of the program may keep the next one waiting.
	programLead = 250 * time.Millisecond

	maxPrograms    = 32 // running at once
	programTimeout = time.Minute
	programGrace   = 3 * time.Second // at the end
)

// An AlarmProgram is an [Observer] that runs a program at each advisory, warning and
// signal-lost, with the event as a line of JSON on its standard input. There is no
// shell and no argument, and its output is discarded.
//
// Nothing waits for the program. Runs start in order; up to 32 may overlap, and each
// is killed after a minute.
type AlarmProgram struct {
	path    string
	notify  func(string)
	runs    *queue
	running chan struct{} // holds a value for each
}

// NewAlarmProgram looks the program up as a shell would. Notify, if not nil, is told of
// each run that fails, from another goroutine. The result must be closed.
func NewAlarmProgram(name string, notify func(string)) (*AlarmProgram, error) {
	path, err := exec.LookPath(name)
	if err != nil {
		return nil, err
	}
	if notify == nil {
		notify = func(string) {}
	}
	return &AlarmProgram{path: path, notify: notify, runs: newQueue(), running: make(chan struct{}, maxPrograms)}, nil
}

// Observe implements [Observer].
func (p *AlarmProgram) Observe(u Update) {
	for _, e := range u.Events {
		if IsAlarm(e.Kind) {
			p.runs.add(func() { p.start(e) })
		}
	}
}

func (p *AlarmProgram) start(e detect.Event) {
	p.running <- struct{}{}
	done := make(chan struct{})
	go func() {
		if err := p.run(e); err != nil {
			p.notify(fmt.Sprintf("%s failed on the %s at %s: %v", p.path, e.Kind, Clock(e.Time), err))
		}
		<-p.running
		close(done)
	}()
	select {
	case <-done:
	case <-time.After(programLead):
	}
}

func (p *AlarmProgram) run(e detect.Event) error {
	line, err := json.Marshal(e)
	if err != nil {
		return err
	}
	ctx, cancel := context.WithTimeout(context.Background(), programTimeout)
	defer cancel()
	cmd := exec.CommandContext(ctx, p.path)
	cmd.Stdin, cmd.WaitDelay = bytes.NewReader(append(line, '\n')), time.Second
	return cmd.Run()
}

// Close starts the runs that are waiting, and gives the last 3 s to end. One that takes
// longer is left running. It returns an error if an alarm got no run.
func (p *AlarmProgram) Close() error {
	dropped := p.runs.close(programGrace)
	for deadline := time.Now().Add(programGrace); len(p.running) > 0 && time.Now().Before(deadline); {
		time.Sleep(10 * time.Millisecond)
	}
	if dropped > 0 {
		return fmt.Errorf("session: %s was not run for %d alarms, since its earlier runs had not ended", p.path, dropped)
	}
	return nil
}
