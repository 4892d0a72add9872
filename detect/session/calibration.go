package session

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/vigil/vigil/detect"
	"github.com/vigil/vigil/detect/monitor"
	"github.com/vigil/vigil/device"
)

// leadWait is the seconds for which a calibration waits for every lead to be good.
const leadWait = 30

var errUnfinished = errors.New("the signal ended before the calibration did")

// A Calibration is the result of a guided one.
type Calibration struct {
	Time float64 // when it ended

	// Model is nil if the result was too poor to trust. That would be worse than no
	// calibration, so the model of the options carries on.
	Model *monitor.Model

	Saved string // the file that now holds the model, if any
	Err   error  // why there is no model, or why it was not saved
}

// Doubt returns a sentence on why m is not to be trusted, or "" if it is.
func Doubt(m *monitor.Model) string {
	cal, trained := m.Calibration()
	if !trained || cal.Trusted() {
		return ""
	}
	return fmt.Sprintf("the calibration is too poor to trust: open and closed eyes lie %.1f standard deviations apart, "+
		"and %.0f%% of the eyelids' movements showed; check the electrodes and calibrate again", cal.Separation, 100*cal.Eyelids)
}

func describe(m *monitor.Model) (note string, doubtful bool) {
	switch _, trained := m.Calibration(); {
	case !trained:
		return "Built-in model, not calibrated.", false
	case Doubt(m) != "":
		return "The calibration is too poor to trust.", true
	}
	return "Calibrated model.", false
}

func (s *Session) startGuide() {
	wait := max(s.o.CalibrationWait, guideNotice)
	s.guide, s.state.Model = newGuide(s.state.Channels, wait), ""
	s.say("calibration starts in %d s and takes %d s: sit still, look ahead, and at each cue close or open your eyes",
		wait, CalibrationSteps*StepSeconds)
}

// StartCalibration ends the wait for a calibration, which starts in 5 s if a lead is good.
func (s *Session) StartCalibration() {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.guide != nil {
		s.guide.asked = true
		s.guide.hurry()
	}
}

// steerGuide holds the start back until every lead is good, or one is and the wearer
// has waited long or asked. It announces each step, and returns the cue.
func (s *Session) steerGuide() Cue {
	g, faults := s.guide, s.state.Faults
	bad := slices.ContainsFunc(faults, func(f string) bool { return f != "" })
	if s.o.Live && (!slices.Contains(faults, "") || bad && !g.asked && s.clock.Now() < leadWait) {
		g.postpone()
	}
	cue := g.cue()
	if cue.Step != g.announced {
		g.announced = cue.Step
		s.say("%v", cue)
	}
	return cue
}

// String returns an instruction such as "2 of 11: close your eyes".
func (c Cue) String() string {
	action := "open your eyes"
	switch {
	case c.Step == 0:
		return "the calibration is about to start"
	case c.Step == 1:
		action = "keep your eyes open"
	case c.Eyes == detect.Closed:
		action = "close your eyes"
	}
	return fmt.Sprintf("%d of %d: %s", c.Step, CalibrationSteps, action)
}

// finishGuide trains on the calibration, and starts the monitoring.
func (s *Session) finishGuide() {
	g := s.guide
	s.guide, s.offset = nil, g.end()
	if s.recorder != nil {
		for _, l := range cueLabels(g.start) {
			s.recorder.label(l)
		}
	}
	result := &Calibration{Time: g.end()}
	s.state.Calibration = result
	if result.Model, result.Err = s.train(g.recording()); result.Err != nil {
		s.detector.Reset()
		fallback := "built-in"
		if _, trained := s.o.Model.Calibration(); trained {
			fallback = "earlier"
		}
		s.state.Model, s.state.Doubtful = "The calibration was too poor to trust, so the "+fallback+" model is used.", true
		if s.ctx.Err() == nil {
			s.say("%v", result.Err)
			s.say("monitoring with the %s model", fallback)
			s.say("%v", s.detector.Capabilities())
		}
		if s.o.SaveModel != "" {
			s.failure = cmp.Or(s.failure, errors.New("no model was saved, since the calibration was too poor to trust"))
		}
		return
	}
	s.say("the calibration is good; monitoring")
	s.say("%v", s.detector.Capabilities())
	if s.o.SaveModel == "" {
		return
	}
	if result.Err = result.Model.Save(s.o.SaveModel); result.Err != nil {
		s.fail("the model was not saved", result.Err)
		return
	}
	result.Saved = s.o.SaveModel
	s.say("the model is saved in %s", result.Saved)
}

// train fits a model to a calibration, and uses it if it is to be trusted.
func (s *Session) train(r *device.Recording) (*monitor.Model, error) {
	m, err := monitor.Train(s.ctx, []*device.Recording{r}, monitor.Settings{Roles: s.o.Monitor.Roles})
	if err != nil {
		return nil, fmt.Errorf("the calibration is too poor to trust: %w", err)
	}
	if doubt := Doubt(m); doubt != "" {
		return nil, errors.New(doubt)
	}
	if err := s.use(m); err != nil {
		return nil, err
	}
	return m, nil
}
