package sim

import (
	"cmp"
	"fmt"
	"math"
	"slices"
)

// Off is the value of Mains, Muscle or Dropouts in [Settings] that leaves that
// disturbance out.
const Off = -1

// Settings describe a session. The zero value is a typical person's [Drive], on
// all channels at 256 Hz.
type Settings struct {
	Person Person

	// Seed picks the session: its noise, and the times of all that the script
	// leaves open. Sessions for training and for testing need different seeds.
	Seed uint64

	// Rate is in Hz, from 1 to 100,000; the default is 256. Resp is always at 1 Hz.
	Rate float64

	// Channels lists those wanted, in any letter case, from Fp1, Fp2, F7, F8, C3,
	// Cz, C4, P7, P8, O1, O2, Fpz-Cz, Pz-Oz, VEOG, HEOG, Resp and ECD. The default
	// is all of them, in that order.
	Channels []string

	// Mains is the frequency of the hum in Hz; the default is 50. There is no hum
	// unless it is below half the rate.
	Mains float64

	// Muscle and Dropouts are the mean numbers of muscle bursts and of dropouts
	// in a minute, up to 30. The defaults are 1 and 0.2.
	Muscle, Dropouts float64

	// Script is what the person does; the default is [Drive].
	Script []Phase
}

// A Person holds what differs between people. A field left at zero takes the
// typical value, and none may be negative.
type Person struct {
	Seed           uint64  // gives each person their own noise and timing
	AlphaFrequency float64 // in Hz, up to 20; typically 10
	Alpha          float64 // median RMS at O2 with closed eyes, in µV; typically 15
	Blink          float64 // height of a blink or closure at Fp1, in µV; typically 180
	Gaze           float64 // height of a gaze pulse at C3 or C4, in µV; typically 70
	Noise          float64 // RMS of the waking background at O2, in µV; typically 20
	Breathing      float64 // waking breaths a minute, up to 24; typically 16
}

// NewPerson draws a person from the population. About one in twelve has almost
// no alpha, which shows as an Alpha below 5 µV.
func NewPerson(seed uint64) Person {
	r := newRandom(seed, 0, "person")
	p := Person{Seed: seed}.withDefaults()
	p.AlphaFrequency += 0.6 * r.normal()
	size := r.logNormal(0.2) // A thin skull raises alpha and background alike.
	p.Noise *= size
	p.Alpha *= size * r.logNormal(0.22)
	p.Blink *= r.logNormal(0.25)
	p.Gaze *= size * r.logNormal(0.12)
	p.Breathing *= r.logNormal(0.08)
	if r.uniform(0, 12) < 1 {
		p.Alpha = r.uniform(1.5, 4)
	}
	return p
}

func (p Person) withDefaults() Person {
	p.AlphaFrequency = cmp.Or(p.AlphaFrequency, 10)
	p.Alpha = cmp.Or(p.Alpha, 15)
	p.Blink = cmp.Or(p.Blink, 180)
	p.Gaze = cmp.Or(p.Gaze, 70)
	p.Noise = cmp.Or(p.Noise, 20)
	p.Breathing = cmp.Or(p.Breathing, 16)
	return p
}

// withDefaults returns s with its zero fields filled and a script of its own.
func (s Settings) withDefaults() Settings {
	s.Person = s.Person.withDefaults()
	s.Rate = cmp.Or(s.Rate, 256)
	s.Mains = cmp.Or(s.Mains, 50)
	s.Muscle = cmp.Or(s.Muscle, 1)
	s.Dropouts = cmp.Or(s.Dropouts, 0.2)
	if len(s.Channels) == 0 {
		s.Channels = channelLabels()
	}
	if s.Script = slices.Clone(s.Script); s.Script == nil {
		s.Script = Drive()
	}
	return s
}

func (s Settings) check() error {
	const maxSize = 1e6 // µV
	for _, f := range []struct {
		name          string
		value, lo, hi float64
		optional      bool
	}{
		{"Rate", s.Rate, 1, 100_000, false},
		{"Mains", s.Mains, 0, 1000, true},
		{"Muscle", s.Muscle, 0, 30, true},
		{"Dropouts", s.Dropouts, 0, 30, true},
		{"Person.AlphaFrequency", s.Person.AlphaFrequency, 0, 20, false},
		{"Person.Alpha", s.Person.Alpha, 0, maxSize, false},
		{"Person.Blink", s.Person.Blink, 0, maxSize, false},
		{"Person.Gaze", s.Person.Gaze, 0, maxSize, false},
		{"Person.Noise", s.Person.Noise, 0, maxSize, false},
		{"Person.Breathing", s.Person.Breathing, 0, 24, false},
	} {
		if f.optional && f.value == Off {
			continue
		}
		if err := within(f.name, f.value, f.lo, f.hi); err != nil {
			return fmt.Errorf("sim: %w", err)
		}
	}
	return checkScript(s.Script)
}

func within(name string, value, lo, hi float64) error {
	if math.IsNaN(value) || value < lo || value > hi {
		return fmt.Errorf("%s is %v, outside %v to %v", name, value, lo, hi)
	}
	return nil
}
