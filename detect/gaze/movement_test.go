package gaze_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vigil/vigil/detect"
	"github.com/vigil/vigil/detect/gaze"
	"github.com/vigil/vigil/detect/internal/testkit"
	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/device/sim"
)

// mirror is a driver who blinks, and looks mostly to one side, at uneven times.
func mirror() []sim.Phase {
	var script []sim.Phase
	for i, side := range []sim.Gaze{sim.Left, sim.Left, sim.Left, sim.Right, sim.Left, sim.Right, sim.Right, sim.Left} {
		script = append(script, sim.Phase{Duration: float64(2 + 5*i%11)}, sim.Phase{Duration: 1.5 + float64(3*i%8), Gaze: side})
	}
	return append(script, sim.Phase{Duration: 3})
}

func TestFourMovements(t *testing.T) {
	for _, channels := range [][]string{{"C3", "C4"}, {"F7", "F8"}, {"HEOG"}} {
		const people = 4
		var mean float64
		for p := range uint64(people) {
			s := session(1, channels...)
			s.Person, s.Rate = sim.NewPerson(p+1), 128
			model := train(t, gaze.Settings{}, testkit.Record(t, s))
			s.Seed, s.Script = 2, mirror()
			test := testkit.Record(t, s)
			mean += movementScore(test.Labels, testkit.Run(t, model, test)) / people
		}
		t.Logf("%v: %.3f", channels, mean)
		require.Greater(t, mean, 0.9, channels)
	}
}

func TestTheAmplifierIsLearned(t *testing.T) {
	for name, amplifier := range map[string]func(t, v float64) float64{
		"inverted": func(_, v float64) float64 { return -v },
		"weak":     func(_, v float64) float64 { return v / 5 },
		"drifting": func(t, v float64) float64 { return v + 20000 - 30*t },
	} {
		test := edit(record(t, 2, "HEOG"), amplifier)
		for _, paper := range []bool{false, true} {
			model := train(t, gaze.Settings{Paper: paper}, edit(record(t, 1, "HEOG"), amplifier))
			require.Greater(t, movementScore(test.Labels, testkit.Run(t, model, test)), 0.85, "%s, paper %t", name, paper)
		}
	}
}

func TestLabelsMayBeCues(t *testing.T) {
	cued := func(r *device.Recording) *device.Recording {
		for i := range r.Labels {
			r.Labels[i].Onset -= 0.4 + 0.1*float64(i%3)
		}
		return r
	}
	test := cued(record(t, 2, "HEOG"))
	model := train(t, gaze.Settings{}, cued(record(t, 1, "HEOG")))
	require.Equal(t, 1.0, movementScore(test.Labels, testkit.Run(t, model, test)))
}

func TestMovementsOverruleWeakAlpha(t *testing.T) {
	s := session(1, "O2", "HEOG")
	s.Person.Alpha = 2
	model := train(t, gaze.Settings{}, testkit.Record(t, s))
	s.Seed = 2
	test := testkit.Record(t, s)
	events := testkit.Run(t, model, test)
	require.Greater(t, movementScore(test.Labels, events), 0.9)
	var state detect.Kind
	for _, e := range events {
		if movements[e.Kind] == "" {
			state = e.Kind
		} else {
			require.Equal(t, detect.Open, state, "%v", e)
		}
	}
}

func TestBadSignalWithoutTheEyelid(t *testing.T) {
	test := record(t, 2, "HEOG")
	for _, paper := range []bool{false, true} {
		model := train(t, gaze.Settings{Paper: paper}, record(t, 1, "HEOG"))
		for reason, fault := range map[string]func(t float64) float64{
			"lost":   func(float64) float64 { return math.NaN() },
			"flat":   func(float64) float64 { return 300 },
			"railed": func(t float64) float64 { return math.Copysign(400, math.Sin(2*math.Pi*7*t)) },
			"no EEG": func(t float64) float64 { return 100 * math.Sin(2*math.Pi*50*t) },
		} {
			during := func(t, extra float64) bool { return t >= 11 && t < 27+extra || t >= 43 && t < 59+extra }
			events := testkit.Run(t, model, edit(test, func(t, v float64) float64 {
				if during(t, 0) {
					return fault(t)
				}
				return v
			}))
			bad := slices.DeleteFunc(slices.Clone(events), func(e detect.Event) bool { return !during(e.Time, 0) })
			require.Len(t, bad, 2, "%s, paper %t", reason, paper)
			for i, e := range bad {
				require.Equal(t, reason, e.Reason)
				require.Less(t, e.Time, 11+32*float64(i)+2)
			}
			late := slices.DeleteFunc(events, func(e detect.Event) bool { return e.Time < 64 })
			require.Len(t, late, 4, "%s, paper %t", reason, paper)
		}
	}
}

func TestRepeatedSamplesHideNoMovement(t *testing.T) {
	var last float64
	test := edit(record(t, 2, "HEOG"), func(t, v float64) float64 {
		if phase := math.Mod(t, 2); phase < 1.65 || phase > 1.9 {
			last = v
		}
		return last
	})
	model := train(t, gaze.Settings{}, record(t, 1, "HEOG"))
	require.Equal(t, 1.0, movementScore(test.Labels, testkit.Run(t, model, test)))
}

func TestItSaysWhatItCannotTell(t *testing.T) {
	all := record(t, 1, paperLeads...)
	for notice, test := range map[string]struct {
		training []*device.Recording
		channels []string
		leads    string
	}{
		"": {[]*device.Recording{record(t, 1, "O2"), record(t, 1, "HEOG")}, []string{"HEOG", "O2", "Cz"}, "O2 HEOG"},
		"movements cannot be told: training had no labels":  {[]*device.Recording{keep(all, "open", "closed")}, paperLeads, "O2 Cz"},
		"eyes cannot be told: training had no labels":       {[]*device.Recording{keep(record(t, 1, "O2", "HEOG"), "center")}, []string{"O2", "HEOG"}, "HEOG"},
		"movements cannot be told: no channels C3 and C4":   {[]*device.Recording{all}, []string{"O2", "Cz", "F7", "F8"}, "O2 Cz"},
		"eyes cannot be told: no channel O2":                {[]*device.Recording{record(t, 1, "O2", "F7", "F8")}, []string{"F7", "F8"}, "F7 F8"},
		"movements cannot be told: no channel HEOG, nor F7": {[]*device.Recording{record(t, 1, "O1", "C3")}, []string{"O1"}, "O1"},
	} {
		r := record(t, 2, test.channels...)
		for _, paper := range []bool{false, true} {
			d := detector(t, train(t, gaze.Settings{Paper: paper}, test.training...), r)
			var leads []string
			for _, l := range d.Leads() {
				leads = append(leads, l.Label)
			}
			require.Equal(t, test.leads, strings.Join(leads, " "), notice)
			require.Len(t, d.Notices(), min(len(notice), 1), notice)
			require.Contains(t, strings.Join(d.Notices(), ""), notice)

			events := d.Process(nil, &device.Block{Samples: r.Samples})
			eyelid, moves := !strings.HasPrefix(notice, "eyes"), !strings.HasPrefix(notice, "movements")
			require.Equal(t, eyelid, testkit.EyeScore(r.Labels, events) > 0.7, notice)
			require.Equal(t, moves, movementScore(r.Labels, events) > 0.5, notice)
			require.Equal(t, eyelid, !math.IsNaN(d.Closed()), notice)
			require.Equal(t, moves, !math.IsNaN(d.Movement()), notice)
		}
	}
}

func TestWithoutTheReference(t *testing.T) {
	training, test := record(t, 1, paperLeads...), record(t, 2, "O2", "C3", "C4")
	model := train(t, gaze.Settings{}, training)
	require.Contains(t, detector(t, model, test).Notices()[0], "less surely")
	require.Greater(t, trial(0).Score(test.Labels, testkit.Run(t, model, test)), 0.9)

	_, err := train(t, gaze.Settings{Paper: true}, training).NewDetector(test.Channels, gaze.Options{})
	require.ErrorContains(t, err, "no channel Cz")
}

func TestALoneChannelWithoutAName(t *testing.T) {
	for _, label := range []string{"ch1", ""} {
		training, test := keep(record(t, 1, "HEOG"), "center"), record(t, 2, "HEOG")
		training.Channels[0].Label, test.Channels[0].Label = label, label
		require.Equal(t, 1.0, movementScore(test.Labels, testkit.Run(t, train(t, gaze.Settings{}, training), test)))
	}
}

func TestLeadsThatShowNothingAreDoubted(t *testing.T) {
	r := record(t, 1, "O1", "O2")
	model := train(t, gaze.Settings{Roles: detect.Roles{"left": "O1", "right": "O2"}}, keep(r, "center"))
	require.Contains(t, detector(t, model, r).Notices()[1], "doubtful")
}
