package alarm

import (
	"encoding/binary"
	"errors"
	"fmt"
	"slices"
)

// A saved is the start of the binary form, which is little-endian. A byte for each step
// of the meter follows.
type saved struct {
	Version, PerSecond uint16
	Steps              int64
	State              state
}

const version = 1

// MarshalBinary returns the clock, the last [MaxWindow] seconds and the alarm, in a
// versioned form. The policy is the caller's, and is not part of it.
func (t *Tracker) MarshalBinary() ([]byte, error) {
	data, err := binary.Append(nil, binary.LittleEndian, saved{version, uint16(t.perSecond), t.meter.steps, t.state})
	for _, k := range t.meter.ring {
		data = append(data, byte(k))
	}
	return data, err
}

// UnmarshalBinary restores what MarshalBinary gave for a tracker of as many observations a
// second. After an error t is unchanged.
func (t *Tracker) UnmarshalBinary(data []byte) error {
	var s saved
	n, err := binary.Decode(data, binary.LittleEndian, &s)
	within := func(v int64) bool { return 0 <= v && v <= s.Steps }
	switch st := s.State; {
	case err != nil:
		return errors.New("the alarm's state is cut short")
	case s.Version != version:
		return fmt.Errorf("the alarm's state has version %d, and this vigil reads %d", s.Version, version)
	case float64(s.PerSecond) != t.perSecond || t.perSecond == 0:
		return fmt.Errorf("the alarm's state is of %d observations a second, not %g", s.PerSecond, t.perSecond)
	case len(data)-n != len(t.meter.ring), slices.Max(data[n:]) >= byte(marks), st.Level > warning, st.Alarm > lost,
		s.Steps > 1<<50, !within(st.KnownAt), !within(st.NeededAt), !within(st.Closure), !within(st.Count):
		return errors.New("the alarm's state is damaged")
	}
	for i, k := range data[n:] {
		t.meter.ring[i] = mark(k)
	}
	t.meter.steps, t.state = s.Steps, s.State
	t.meter.resize(t.meter.window.length, t.meter.recent.length)
	return nil
}
