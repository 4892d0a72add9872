package svm

import (
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"
)

// A workbench runs LIBSVM's programs in a directory of its own.
type workbench struct {
	*testing.T
	dir string
}

func newWorkbench(t *testing.T) workbench {
	for _, tool := range []string{"svm-train", "svm-predict", "svm-scale"} {
		if _, err := exec.LookPath(tool); err != nil {
			t.Skipf("%s is not installed", tool)
		}
	}
	return workbench{t, t.TempDir()}
}

func (w workbench) create(name string) io.Writer {
	f, err := os.Create(filepath.Join(w.dir, name))
	require.NoError(w, err)
	w.Cleanup(func() { f.Close() })
	return f
}

func (w workbench) read(name string) string {
	data, err := os.ReadFile(filepath.Join(w.dir, name))
	require.NoError(w, err)
	return string(data)
}

func (w workbench) run(command string) string {
	args := strings.Fields(command)
	cmd := exec.CommandContext(w.Context(), args[0], args[1:]...)
	cmd.Dir = w.dir
	out, err := cmd.Output()
	require.NoError(w, err, command)
	return string(out)
}

// predict runs svm-predict on the file named model.
func (w workbench) predict(data string) referenceRun {
	w.run("svm-predict " + data + " model out")
	fields := strings.Fields(w.read("out"))
	predictions, err := parseNumbers[float64](fields, len(fields))
	require.NoError(w, err)
	return referenceRun{Predictions: predictions}
}

func TestWithInstalledLIBSVM(t *testing.T) {
	x, labels := blobs(5, 200, 4, 4)
	x.Apply(func(_, j int, v float64) float64 { return (v + 1) * float64(j+1) / 2 }, x)
	targets := mat.Col(nil, 0, x)
	for option, k := range []Kernel{Linear, Polynomial, RBF, Sigmoid} {
		for svmType := range 5 {
			t.Run(fmt.Sprintf("%v/type=%d", k, svmType), func(t *testing.T) {
				w := newWorkbench(t)
				train := func(s Settings) anyModel {
					if svmType%3 != 0 {
						s.Nu = 0.5
					}
					switch svmType {
					case 0, 1:
						return mustClassifier(t, x, labels, s)
					case 2:
						return mustOneClass(t, x, s)
					}
					return mustRegressor(t, x, targets, s)
				}
				require.NoError(t, WriteData(w.create("data"), x, labels))
				if svmType >= 3 {
					require.NoError(t, WriteData(w.create("data"), x, targets))
				}
				// Rows on the boundary of one class could fall on either side.
				probes, classes := blobs(6, 100, 4, 4)
				require.NoError(t, WriteData(w.create("probes"), probes, classes))

				w.run(fmt.Sprintf("svm-train -s %d -t %d -g 0.02 data model", svmType, option))
				m, err := readAny(w.read("model"), "")
				require.NoError(t, err)
				requireSameRun(t, w.predict("probes"), predictAll(m, probes), 1e-9)

				m = train(Settings{Kernel: k, Gamma: 0.02, Unscaled: k != Linear})
				require.NoError(t, m.WriteLIBSVM(w.create("model"), nil))
				requireSameRun(t, w.predict("probes"), predictAll(m, probes), 1e-9)

				m = train(Settings{Kernel: k, Gamma: 0.1})
				require.NoError(t, m.WriteLIBSVM(w.create("model"), w.create("ranges")))
				fmt.Fprint(w.create("scaled"), w.run("svm-scale -r ranges probes"))
				requireSameRun(t, w.predict("scaled"), predictAll(m, probes), 10*sixDigits)
			})
		}
	}
}
