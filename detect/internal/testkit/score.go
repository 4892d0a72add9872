package testkit

import (
	"encoding/json"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vigil/vigil/detect"
	"github.com/vigil/vigil/detect/eval"
	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/device/auto"
	"github.com/vigil/vigil/internal/realdata"
)

// A Case is one trial of a set of real recordings.
type Case struct {
	Name  string // of the test file, which several cases may share
	Train []*device.Recording
	Test  *device.Recording
	Roles detect.Roles
}

// A setFile is the content of a set's set.json.
type setFile struct {
	Kind               string // "state" or "event"
	Guard, Tolerance   float64
	Positive, Negative []detect.Kind
	Classes            eval.Classes
	Cases              []caseFile
}

type caseFile struct {
	Test         string
	Train, Flags []string
}

// Cases loads the cases of the named set, with all their labels. It skips the
// test if the real recordings are not at hand.
func Cases(t testing.TB, set string) []Case {
	t.Helper()
	var cases []Case
	for _, c := range readSet(t, set).Cases {
		cases = append(cases, c.load(t, set))
	}
	return cases
}

// Score calls run for each case of the named set, with the labels of the test
// recording withheld, and returns the mean figure of its events: balanced
// accuracy for a set of states, F1 for a set of events. It logs the figure with
// the worst case and the median delay.
func Score(t testing.TB, set string, run func(i int, c Case) []detect.Event) float64 {
	t.Helper()
	var (
		spec    = readSet(t, set)
		figures []float64
		delays  eval.Delays
		sum     float64
	)
	for i, file := range spec.Cases {
		c := file.load(t, set)
		labels := c.Test.Labels
		c.Test.Name, c.Test.Labels = "", nil
		figure, d := spec.score(t, labels, run(i, c))
		require.False(t, math.IsNaN(figure), "%s has nothing to score", c.Name)
		figures, delays, sum = append(figures, figure), append(delays, d...), sum+figure
	}
	mean, worst := sum/float64(len(figures)), slices.Index(figures, slices.Min(figures))
	t.Logf("%s: %.3f over %d cases, worst %.3f (case %d, %s), median delay %.2f s",
		set, mean, len(figures), figures[worst], worst, spec.Cases[worst].Test, delays.Median())
	if len(figures) <= 8 {
		t.Logf("%s: each case %.3f", set, figures)
	}
	return mean
}

func readSet(t testing.TB, set string) setFile {
	t.Helper()
	data, err := os.ReadFile(realdata.Path(t, set, "set.json"))
	require.NoError(t, err)
	var spec setFile
	require.NoError(t, json.Unmarshal(data, &spec))
	require.NotEmpty(t, spec.Cases)
	return spec
}

func (f caseFile) load(t testing.TB, set string) Case {
	t.Helper()
	read := func(name string) *device.Recording {
		r, err := auto.Load(realdata.Path(t, set, name), auto.Settings{})
		require.NoError(t, err)
		return r
	}
	c := Case{Name: f.Test, Test: read(f.Test), Roles: detect.Roles{}}
	for _, name := range f.Train {
		c.Train = append(c.Train, read(name))
	}
	for flag := range slices.Chunk(f.Flags, 2) {
		require.True(t, len(flag) == 2 && flag[0] == "-channels", "flags %q are not understood", f.Flags)
		for pair := range strings.SplitSeq(flag[1], ",") {
			role, label, _ := strings.Cut(pair, "=")
			c.Roles[role] = label
		}
	}
	return c
}

func (s setFile) score(t testing.TB, labels []device.Label, events []detect.Event) (float64, eval.Delays) {
	t.Helper()
	if s.Kind != "state" {
		m, err := eval.Match(labels, events, s.Classes, s.Tolerance)
		require.NoError(t, err)
		return m.Counts().F1(), m.Delays()
	}
	sides := eval.Classes{}
	for _, k := range s.Positive {
		sides[k] = "positive"
	}
	for _, k := range s.Negative {
		sides[k] = "negative"
	}
	score, err := eval.States(labels, events, sides, s.Guard)
	require.NoError(t, err)
	return score.BalancedAccuracy(), score.Delays
}
