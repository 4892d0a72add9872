package svm

import (
	"io"
	"math"
	"strconv"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"
)

func TestReadData(t *testing.T) {
	want := mat.NewDense(3, 3, []float64{0.5, 0, -2, 0, 0, 0, 0, 1e-3, 0})
	for _, text := range []string{
		"+1 1:0.5 3:-2\n-1\n2 2:1e-3\n",
		"\ufeff1 1:.5 3:-2 \r\n-1\r\n\r\n2 2:0.001",
		"# made by hand\r1.0\t1:0.5\t3:-2 # first\r-1\r  2e0  2:1E-3\r",
	} {
		x, y, err := ReadData[int](iotest.OneByteReader(strings.NewReader(text)), 0)
		require.NoError(t, err)
		require.Equal(t, want, x)
		require.Equal(t, []int{1, -1, 2}, y)
	}
	x, y, err := ReadData[float64](strings.NewReader("0.25 1:7"), 2)
	require.NoError(t, err)
	require.Equal(t, mat.NewDense(1, 2, []float64{7, 0}), x)
	require.Equal(t, []float64{0.25}, y)
}

func TestReadDataRefusesDamage(t *testing.T) {
	for text, want := range map[string]string{
		"":                        "no rows with features",
		"1\n2\n":                  "no rows with features",
		"1 1:2\r\n\r\n1.5 1:2":    `line 3: "1.5" is not an integer`,
		"1 1:2,5":                 `line 1: index 1: "2,5" is not a number; decimals take a point`,
		"1 1:nan":                 `"nan" is not a finite number`,
		"1 1:1_0":                 `"1_0" is not a finite number`,
		"1 1:":                    `"" is not a finite number`,
		"1 0.5 0.7":               `"0.5" is not of the form index:value`,
		"1 qid:3 1:2":             `"qid" is not an index`,
		"1 0:2":                   "indices begin at 1",
		"1 2:1 2:1":               "index 2 follows 2",
		"1 2000000:1":             "beyond the limit",
		"\xff\xfe1\x00 \x001\x00": "UTF-16",

		strings.Repeat("1 1000000:1\n", 200): "line 135: 135 rows of 1000000 features",
	} {
		_, _, err := ReadData[int](strings.NewReader(text), 0)
		require.ErrorContains(t, err, want)
	}
	_, _, err := ReadData[int](strings.NewReader("1 3:1"), 2)
	require.EqualError(t, err, "svm: data file, line 1: index 3 is beyond the 2 features")
	_, _, err = ReadData[int](strings.NewReader("1 3:1"), -1)
	require.ErrorContains(t, err, "-1 features")
	_, _, err = ReadData[int](io.MultiReader(strings.NewReader("1 1:1\n1 1:"), iotest.ErrReader(io.ErrClosedPipe)), 0)
	require.ErrorIs(t, err, io.ErrClosedPipe)
	require.ErrorContains(t, err, "line 2")
}

type brokenWriter struct{}

func (brokenWriter) Write([]byte) (int, error) { return 0, io.ErrClosedPipe }

func TestWriteData(t *testing.T) {
	x := mat.NewDense(2, 3, []float64{math.Pi, 0, 0, 0, 1e-300, 0})
	var text strings.Builder
	require.NoError(t, WriteData(&text, x, []float64{-1, 1.0 / 3}))
	require.Equal(t, "-1 1:3.141592653589793 3:0\n0.3333333333333333 2:1e-300 3:0\n", text.String())
	require.EqualError(t, WriteData(&text, x, []int{1}), "svm: 2 rows but 1 targets")
	require.EqualError(t, WriteData(&text, nil, []int{1}), "svm: no rows")
	require.ErrorIs(t, WriteData(brokenWriter{}, x, []int{1, 2}), io.ErrClosedPipe)
}

const smallModel = `svm_type c_svc
kernel_type rbf
gamma 0.5
nr_class 2
total_sv 2
rho 0.25
label 1 0
nr_sv 1 1
SV
2 2:1
-2 1:1
`

func TestImportTreatsOmittedIndicesAsZero(t *testing.T) {
	c, err := ReadClassifier(strings.NewReader(smallModel), nil, 3)
	require.NoError(t, err)
	require.InDelta(t, 2*math.Exp(-2)-2*math.Exp(-3)-0.25, c.Decision(nil, []float64{0, 1, 2})[0], 1e-15)

	// The ranges add a fourth feature, and leave out the constant third.
	c, err = ReadClassifier(strings.NewReader(smallModel), strings.NewReader("x\n0 1\n1 10 20\n2 0 4\n4 0 1\n"), 0)
	require.NoError(t, err)
	require.InDelta(t, 2*math.Exp(-2)-2*math.Exp(-3)-0.25, c.Decision(nil, []float64{10, 4, 99, 2})[0], 1e-15)
}

func TestImportRefusesDamage(t *testing.T) {
	for _, tt := range []struct{ pattern, with, want string }{
		{`c_svc`, `one_class`, `line 1: svm_type: "one_class" is not one of c_svc, nu_svc`},
		{`rbf`, `precomputed`, `line 2: kernel_type: "precomputed"`},
		{`gamma 0.5\n`, ``, "has no gamma line"},
		{`gamma 0.5`, `gamma 0,5`, `line 3: gamma: "0,5" is not a number`},
		{`gamma 0.5`, `gamma -1`, "gamma is -1"},
		{`gamma`, `beta`, `line 3: "beta" is not part of the header`},
		{`rho`, "rho 1\nrho", "line 7: a second rho line"},
		{`rho`, "rho 1", "rho: there are 2 values, not 1"},
		{`nr_class 2`, `nr_class 99999`, "99999 is not from 2 to 256"},
		{`total_sv 2`, `total_sv -2`, "-2 is negative"},
		{`total_sv 2`, `total_sv 1`, "line 11: more than the 1 support vectors"},
		{`total_sv 2`, `total_sv 2000000000`, "ends after 2 of its 2000000000"},
		{`label 1 0`, `label 1 1`, "not all different"},
		{`nr_sv 1 1`, `nr_sv 1 2`, "do not add up"},
		{`2 2:1`, `2:1`, `line 10: "2:1" is not a finite number`},
		{`(?s)rbf.*2 2:1`, "linear\nnr_class 2\ntotal_sv 2\nrho 0\nlabel 1 0\nnr_sv 1 1\nSV\n1e300 1:1e300", "weights overflow"},
	} {
		_, err := ReadClassifier(strings.NewReader(replace(t, smallModel, tt.pattern, tt.with)), nil, 0)
		require.ErrorContains(t, err, tt.want)
	}
	_, err := ReadRegressor(strings.NewReader(smallModel), nil, 0)
	require.ErrorContains(t, err, `"c_svc" is not one of epsilon_svr, nu_svr`)
	_, err = ReadCalibrated(strings.NewReader(smallModel), nil, 0)
	require.EqualError(t, err, "svm: the model file has no probA line")

	for ranges, want := range map[string]string{
		"x\n":                    "ends before its bounds",
		"y\n0 1\n0 5\nx\n":       "svm-scale -y",
		"1 1:2\n":                "line 1: it begins with",
		"x\n0 1\n1 0 1\n":        "feature 2, which the range file lacks",
		"x\n0 1\n1 0 1\n2 0\n":   "line 4: there are 1 values, not 2",
		"x\n0 1\n1 0 1\n2 0 1":   "line 4: the line has no end",
		"x\n1 1\n1 0 1\n2 0 1\n": "cannot be scaled",
	} {
		_, err := ReadClassifier(strings.NewReader(smallModel), strings.NewReader(ranges), 0)
		require.ErrorContains(t, err, want)
	}
}

func TestImportRefusesEveryTruncation(t *testing.T) {
	text := strings.TrimSpace(testdata(t, "regressor.model"))
	for n := range len(text) + 1 {
		_, err := ReadRegressor(strings.NewReader(text[:n]), nil, 0)
		require.Error(t, err, "cut at byte %d", n)
	}
}

func TestExportOfScaling(t *testing.T) {
	x, y := wave(1, 50, 3)
	for _, s := range []Settings{{}, {Unscaled: true}, {Kernel: Linear}} {
		r := mustRegressor(t, x, y, s)
		want := predictAll(r, x)
		var model, ranges, alone strings.Builder
		require.NoError(t, r.WriteLIBSVM(&model, &ranges))
		back, err := readAny(model.String(), ranges.String())
		require.NoError(t, err)
		requireSameRun(t, want, predictAll(back, x), 1e-12)
		require.ErrorIs(t, r.WriteLIBSVM(brokenWriter{}, io.Discard), io.ErrClosedPipe)
		require.ErrorIs(t, r.WriteLIBSVM(io.Discard, brokenWriter{}), io.ErrClosedPipe)

		err = r.WriteLIBSVM(&alone, nil)
		if s.Kernel == RBF && !s.Unscaled {
			require.ErrorContains(t, err, "cannot hold this model's scaling")
			require.Empty(t, alone.String())
			continue
		}
		require.NoError(t, err)
		back, err = readAny(alone.String(), "")
		require.NoError(t, err)
		requireSameRun(t, want, predictAll(back, x), 1e-12)
		require.Equal(t, want, predictAll(r, x))
	}
	require.ErrorIs(t, new(Classifier).WriteLIBSVM(io.Discard, nil), errEmptyModel)
	if strconv.IntSize == 64 {
		c := mustClassifier(t, x.Slice(0, 2, 0, 3), []int{0, math.MaxInt}, Settings{})
		require.ErrorContains(t, c.WriteLIBSVM(io.Discard, io.Discard), "32 bits")
	}
}

func FuzzReadData(f *testing.F) {
	f.Add("+1 1:0.5 3:-2\n-1\r\n2.5 2:1e-3 # note")
	f.Fuzz(func(t *testing.T, text string) {
		x, y, err := ReadData[float64](strings.NewReader(text), 20)
		if err != nil {
			return
		}
		var again strings.Builder
		require.NoError(t, WriteData(&again, x, y))
		x2, y2 := mustData[float64](t, again.String())
		require.True(t, mat.Equal(x, x2))
		require.Equal(t, y, y2)
	})
}

func FuzzReadModel(f *testing.F) {
	f.Add(smallModel, "")
	f.Add(strings.Replace(smallModel, "rbf", "linear", 1), "x\n0 1\n1 10 20\n2 0 4\n")
	for name := range fixtures(f) {
		f.Add(testdata(f, name+".model"), testdata(f, name+".ranges"))
	}
	f.Fuzz(func(t *testing.T, model, ranges string) {
		if m, err := readAny(model, ranges); err == nil {
			checkAccepted(t, m)
			require.NoError(t, m.WriteLIBSVM(io.Discard, io.Discard))
		}
	})
}
