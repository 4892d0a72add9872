package pipeline_test

import (
	"context"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"

	"github.com/vigil/vigil/detect"
	"github.com/vigil/vigil/detect/detecttest"
	"github.com/vigil/vigil/detect/internal/testkit"
	"github.com/vigil/vigil/detect/pipeline"
	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/device/sim"
	"github.com/vigil/vigil/features"
	"github.com/vigil/vigil/mlp"
	"github.com/vigil/vigil/svm"
)

// bands is a method whose first feature tells nothing, and whose third is alpha.
func bands() *pipeline.Method {
	return &pipeline.Method{
		Name: "bands", Roles: []pipeline.Role{pipeline.Occipital("eeg")}, States: []detect.Kind{detect.Open, detect.Closed},
		Rate: 100, Window: 1.5, Hop: 0.5,
		NewExtractor: func(samples int) (pipeline.Extractor, error) {
			spectrum, err := features.NewSpectrum(samples, 100, features.SpectrumSettings{})
			var density []float64
			return func(dst []float64, windows [][]float64) []float64 {
				density = spectrum.Density(density, windows[0])
				p := spectrum.BandPowers(density)
				return append(dst, 1, math.Log(p.Theta), math.Log(p.Alpha), math.Log(p.Beta))
			}, err
		},
	}
}

func calibration(seed uint64) sim.Settings {
	return sim.Settings{Seed: seed, Script: sim.Calibration(), Channels: []string{"O2", "O1"}, Dropouts: sim.Off}
}

func ExampleMethod() {
	method := bands()
	method.Chain.Select = 1
	training, _ := sim.Record(calibration(1))
	model, _ := method.Train(context.Background(), []*device.Recording{training}, nil)
	fmt.Println("the best feature is", model.Chain().Columns())

	later, _ := sim.Record(sim.Settings{Seed: 2, Script: []sim.Phase{{Duration: 10, Eyelid: sim.Held, Closure: 1}}})
	d, _ := model.NewDetector(later.Channels, pipeline.Options{})
	d.Process(nil, &device.Block{Samples: later.Samples})
	fmt.Println(d.State())
	// Output:
	// the best feature is [2]
	// closed
}

func trained(t testing.TB, m *pipeline.Method) *pipeline.Model {
	model, err := m.Train(t.Context(), []*device.Recording{testkit.Record(t, calibration(1))}, nil)
	require.NoError(t, err)
	return model
}

func eventsOf(t testing.TB, m *pipeline.Model, r *device.Recording) []detect.Event {
	d, err := m.NewDetector(r.Channels, pipeline.Options{})
	require.NoError(t, err)
	return d.Process(nil, &device.Block{Samples: r.Samples})
}

func TestMethodConforms(t *testing.T) {
	model := trained(t, bands())
	detecttest.Conform(t, func(c []device.Channel) (*pipeline.Detector, error) { return model.NewDetector(c, pipeline.Options{}) },
		detecttest.Trial{Session: calibration(2), Least: 0.8})
}

type fit = func(context.Context, mat.Matrix, []int) (detect.Classifier, error)

func TestOwnClassifiersAreSaved(t *testing.T) {
	r, name := testkit.Record(t, calibration(2)), filepath.Join(t.TempDir(), "model.json")
	for _, f := range []fit{
		nil,
		func(ctx context.Context, x mat.Matrix, y []int) (detect.Classifier, error) {
			return svm.TrainClassifier(ctx, x, y, svm.Settings{})
		},
		func(ctx context.Context, x mat.Matrix, y []int) (detect.Classifier, error) {
			return svm.TrainCalibrated(ctx, x, y, svm.Settings{})
		},
		func(ctx context.Context, x mat.Matrix, y []int) (detect.Classifier, error) {
			return mlp.TrainClassifier(ctx, x, y, mlp.Settings{})
		},
	} {
		m := bands()
		m.Chain, m.Dwell = pipeline.ChainSettings{Select: 2, Joint: true, Fit: f}, 10
		model := trained(t, m)
		require.Greater(t, testkit.EyeScore(r.Labels, eventsOf(t, model, r)), 0.85)
		require.NoError(t, model.Save(name))
		loaded, err := m.Load(name)
		require.NoError(t, err)
		require.Equal(t, eventsOf(t, model, r), eventsOf(t, loaded, r))
	}
}

type threshold struct{}

func (threshold) Predict(x []float64) int { return int(max(0, math.Copysign(1, x[2]))) }

func TestForeignClassifierRunsButIsNotSaved(t *testing.T) {
	m := bands()
	m.Chain.Fit = func(context.Context, mat.Matrix, []int) (detect.Classifier, error) { return threshold{}, nil }
	model, r := trained(t, m), testkit.Record(t, calibration(2))
	require.Greater(t, testkit.EyeScore(r.Labels, eventsOf(t, model, r)), 0.8)
	require.EqualError(t, model.Save(filepath.Join(t.TempDir(), "model.json")),
		"bands: a model with the caller's own classifier cannot be saved; one of package svm, mlp or regress can")
}

func TestMoreStatesAndLongHops(t *testing.T) {
	m := bands()
	m.States, m.Window, m.Hop = []detect.Kind{detect.Awake, detect.Sleep, detect.DeepSleep}, 4, 4
	record := func(seed uint64) *device.Recording {
		return testkit.Record(t, sim.Settings{Seed: seed, Script: sim.Levels(60)})
	}
	model, err := m.Train(t.Context(), []*device.Recording{record(1)}, nil)
	require.NoError(t, err)
	events := eventsOf(t, model, record(2))
	require.Equal(t, detect.DeepSleep, events[len(events)-1].Kind)
	for _, e := range events {
		require.True(t, e.Kind == detect.Unknown || math.Mod(e.Time, 4) == 0, e)
	}
}

func TestMethodErrors(t *testing.T) {
	recordings := []*device.Recording{testkit.Record(t, calibration(1))}
	for want, change := range map[string]func(*pipeline.Method){
		"needs a name":                        func(m *pipeline.Method) { m.NewExtractor = nil },
		"none optional":                       func(m *pipeline.Method) { m.Roles[0].Optional = true },
		"a rate of 0 Hz":                      func(m *pipeline.Method) { m.Rate = 0 },
		"a hop of NaN s":                      func(m *pipeline.Method) { m.Hop = math.NaN() },
		"two or more different":               func(m *pipeline.Method) { m.States[1] = m.States[0] },
		"a dwell of 1 s":                      func(m *pipeline.Method) { m.Dwell = 1 },
		"is labelled left-to-center":          func(m *pipeline.Method) { m.States[1] = detect.LeftToCenter },
		"cannot select 5 of 4":                func(m *pipeline.Method) { m.Chain.Select = 5 },
		"no channel Fp1":                      func(m *pipeline.Method) { m.Roles[0] = pipeline.Frontal("eeg") },
		"the extractor gave 2 features at 2.": func(m *pipeline.Method) { m.NewExtractor = growing },
	} {
		m := bands()
		change(m)
		_, err := m.Train(t.Context(), recordings, nil)
		require.ErrorContains(t, err, want)
		require.Regexp(t, "^bands: ", err.Error())
	}
}

func growing(int) (pipeline.Extractor, error) {
	var row []float64
	return func([]float64, [][]float64) []float64 {
		row = append(row, 1)
		return row
	}, nil
}

const fixture = "testdata/bands.v1.json"

func TestSavedModelNeedsItsMethod(t *testing.T) {
	model, err := bands().Load(fixture)
	require.NoError(t, err)
	r := testkit.Record(t, calibration(2))
	require.Greater(t, testkit.EyeScore(r.Labels, eventsOf(t, model, r)), 0.85)

	for want, change := range map[string]func(*pipeline.Method){
		`for method "bands"`:  func(m *pipeline.Method) { m.Name = "other" },
		"in windows of 1.5 s": func(m *pipeline.Method) { m.Window = 2 },
		"takes 4 features":    func(m *pipeline.Method) { m.NewExtractor = growing },
	} {
		m := bands()
		change(m)
		if model, err = m.Load(fixture); err == nil {
			_, err = model.NewDetector(r.Channels, pipeline.Options{})
		}
		require.ErrorContains(t, err, want)
	}
}

func FuzzModel(f *testing.F) {
	data, err := os.ReadFile(fixture)
	require.NoError(f, err)
	f.Add(data)
	r := testkit.Record(f, calibration(2)).Slice(0, 5)
	f.Fuzz(func(t *testing.T, data []byte) {
		model, err := bands().Unmarshal(data)
		if err != nil {
			return
		}
		_, err = model.MarshalJSON()
		require.NoError(t, err)
		if d, err := model.NewDetector(r.Channels, pipeline.Options{}); err == nil {
			d.Process(nil, &device.Block{Samples: r.Samples})
		}
	})
}
