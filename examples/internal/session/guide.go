package session

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/vigil/vigil/detect"
	"github.com/vigil/vigil/detect/monitor"
	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/examples/internal/calibrate"
	"github.com/vigil/vigil/examples/internal/page"
)

// pageWait is the seconds that a wearer has to open the page before a calibration.
const pageWait = 30

// Doubt returns a sentence on why m is not to be trusted, or "" if it is.
func Doubt(m *monitor.Model) string {
	cal, trained := m.Calibration()
	if !trained || cal.Trusted() {
		return ""
	}
	return fmt.Sprintf("the calibration is too poor to trust: open and closed eyes lie %.1f standard deviations apart, "+
		"and %.0f%% of the eyelids' movements showed; check the electrodes and calibrate again", cal.Separation, 100*cal.Eyelids)
}

func describe(m *monitor.Model) page.Model {
	switch _, trained := m.Calibration(); {
	case !trained:
		return page.Model{Note: "Built-in model, not calibrated."}
	case Doubt(m) != "":
		return page.Model{Note: "The calibration is too poor to trust.", Doubtful: true}
	}
	return page.Model{Note: "Calibrated model."}
}

func (s *session) startGuide() {
	wait := calibrate.Notice
	if s.live && s.page != nil {
		wait = pageWait
	}
	s.guide, s.note = calibrate.NewGuide(s.in.Info().Channels, wait), page.Model{}
	if !s.live && s.c.In != "" {
		s.c.Caveat("a recording cannot follow the cues of -calibrate; -train would use its labels")
	}
	s.c.Caveat("calibration starts in %d s and takes %d s: sit still, look ahead, and at each bell close or open your eyes",
		wait, calibrate.Steps*calibrate.Span)
}

// steerGuide holds the start back until every lead is good, or one is and the wearer
// has waited long or asked, and announces each step.
func (s *session) steerGuide(now float64, faults []string) {
	if s.page != nil && s.page.StartAsked() {
		s.asked = true
		s.guide.Hurry()
	}
	bad := slices.ContainsFunc(faults, func(f string) bool { return f != "" })
	if s.live && (!slices.Contains(faults, "") || bad && !s.asked && now < pageWait) {
		s.guide.Postpone()
	}
	if cue := s.guide.Cue(); cue.Step != s.step {
		s.step = cue.Step
		s.c.Notice("%d of %d: %s", cue.Step, calibrate.Steps, instruction(cue))
		if cue.Step > 1 {
			s.c.Bell()
		}
	}
}

func instruction(cue calibrate.Cue) string {
	switch {
	case cue.Step <= 1:
		return "keep your eyes open"
	case cue.Eyes == detect.Closed:
		return "close your eyes"
	}
	return "open your eyes"
}

// finishGuide trains on the calibration and starts the monitoring. A result that is
// not to be trusted would be worse than none, so then the first model carries on.
func (s *session) finishGuide() {
	guide := s.guide
	s.guide = nil
	if s.recorder != nil {
		s.keep(&device.Block{Labels: guide.Labels()}, nil)
	}
	m, err := monitor.Train(s.ctx, []*device.Recording{guide.Recording()}, monitor.Settings{Roles: s.Options.Roles, Progress: s.c.Progress})
	if err != nil {
		err = fmt.Errorf("the calibration is too poor to trust: %w", err)
	} else if doubt := Doubt(m); doubt != "" {
		err = errors.New(doubt)
	} else {
		err = s.use(m, guide.End())
	}
	if err != nil {
		s.detector.Reset()
		s.offset = guide.End()
		s.note = page.Model{Note: "The calibration was too poor to trust, so the built-in model is used.", Doubtful: true}
		if s.ctx.Err() == nil {
			s.c.Notice("%v", err)
			s.c.Notice("monitoring with the built-in model")
		}
		if s.c.Save != "" {
			s.failure = cmp.Or(s.failure, errors.New("no model was saved, since the calibration was too poor to trust"))
		}
		return
	}
	s.c.Notice("the calibration is good; monitoring")
	if s.c.Save != "" {
		if err := m.Save(s.c.Save); err != nil {
			s.fail("the model was not saved", err)
		}
	}
}
