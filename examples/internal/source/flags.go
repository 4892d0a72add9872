package source

import (
	"errors"
	"flag"
	"fmt"

	"github.com/vigil/vigil/device/auto"
	"github.com/vigil/vigil/device/text"
)

const formatUsage = "the source's `format`" + ` and options, where its content cannot tell:
  text:offset=512,scale=4883,gain=5000   counts become (count - offset) * scale / gain microvolts
  text:decimal=comma,columns=time+O2
  xdf:stream=NAME
  neuroscan:bits=32
  emotiv:serial=NUMBER
  cyton:gain=8, daisy:gain=8
  mobilab:inputs=1+2,scale=0.019
  dongle:headset=1a2b
  edf, thinkgear, connector, muse, acquire
  for -in brainflow:, the board: cyton, daisy, ganglion, muse2 and others, or its ID`

const inUsage = "the `source`" + `: a file, - for standard input, serial:PORT[,baud=N], tcp:HOST:PORT, hid:PATH,
lsl:NAME (lsl: for the first EEG stream), osc:HOST:PORT or brainflow:HOST:PORT`

// Flags adds -in, -format, -rate, -rename and -reference to f.
func Flags(f *flag.FlagSet, spec *string, s *Settings) {
	f.StringVar(spec, "in", "", inUsage)
	f.StringVar(&s.Format, "format", "", formatUsage)
	f.Float64Var(&s.Rate, "rate", 0, "the sampling rate in `Hz`, if the content cannot tell")
	f.Func("rename", "give channels the names of their sites: `LABEL=SITE,...`", s.addNames)
	f.Func("reference", "re-reference the EEG to its average, or to the mean of `channels` such as A1+A2", s.setReference)
}

// CheckFlags reports a fault in -format or -rate, for the source that spec names.
func CheckFlags(spec string, s Settings) error {
	if (auto.Settings{Rate: s.Rate}).Check() != nil {
		return fmt.Errorf("-rate %g is not a sampling rate", s.Rate)
	}
	check := s.Check
	if namesBoard(spec) {
		check = boardSettings(s.Settings).Check
	}
	if err := check(); err != nil {
		return fmt.Errorf("-format: %w", err)
	}
	return nil
}

// Explain returns the text of an error, and the flag that mends it if there is one.
func Explain(err error) string {
	switch {
	case errors.Is(err, text.ErrNoRate):
		return err.Error() + "; add -rate HZ"
	case errors.Is(err, text.ErrDecimal):
		return err.Error() + "; -format text:decimal=point or text:decimal=comma decides"
	}
	return err.Error()
}
