package perclos

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat"

	"github.com/vigil/vigil/detect/eval"
	"github.com/vigil/vigil/regress"
)

// Findings are the results of a [Study].
type Findings struct {
	Subjects []string // in order of first appearance
	Lead     string   // the label of the channel that the models read, in the first recording
	Cleaned  int      // the number of recordings in whose EEG blinks were found and removed

	Segments []Segment // by recording, and then by group
	Trends   []Trend   // the strongest first, whether rising or falling
	Trials   []Trial   // one for each Regression, in order
	Epsilons []Trial   // of LinearSVR with the paper's three values of ε: 0.01, 0.03 and 0.05
}

// A Segment is a stretch of a recording that stays within one [Group].
type Segment struct {
	Subject         int     // an index into [Findings.Subjects]
	Onset, Duration float64 // in seconds
	ECD             float64 // its median
	Alpha           float64 // the alpha share of the lead, on 0..1
}

// A Trend tells how one feature of one channel changes as the eyes close.
type Trend struct {
	Channel string

	// Feature is "alpha share", "theta share", "beta share", "RMS", "entropy",
	// "theta/beta", "theta/(alpha+beta)", "(theta+alpha)/beta" or
	// "(theta+alpha)/(alpha+beta)".
	Feature string

	// Correlation is the mean over subjects of Pearson's with the ECD. Rising and
	// Falling count the subjects for whom it is positive and negative.
	Correlation     float64
	Rising, Falling int

	// Means holds the feature's mean in each [Group], or NaN if it has no segment.
	Means [5]float64
}

// A Trial tells how well a regression estimates the ECD of people that it has not
// seen. The constants of a support vector regression are searched for anew each time
// that a subject is left out, among the other subjects alone.
type Trial struct {
	Regression Regression
	Epsilon    float64 // zero for least squares

	// Estimates has one for each of [Findings.Segments].
	Estimates []float64

	// MSE and SquaredCorrelation have a value for each of [Findings.Subjects]. The
	// second is NaN for one with fewer than three groups, since any line fits two.
	MSE, SquaredCorrelation []float64

	Groups    *eval.Confusion[Group] // the paper's accuracy of a group is its sensitivity
	Agreement regress.Agreement      // Bland and Altman's, over all segments
}

// Compare tests whether a regression does as well on the named subjects as on the
// others, by Student's t-test for independent groups. The paper compares men with
// women, and day with night. Each side needs two subjects. The test of the squared
// correlation leaves out those that have none, and is NaN if too few remain.
func (f *Findings) Compare(r Regression, subjects ...string) (mse, squaredCorrelation regress.TTest, err error) {
	i := slices.IndexFunc(f.Trials, func(t Trial) bool { return t.Regression == r })
	if i < 0 {
		return mse, mse, fmt.Errorf("perclos: there is no trial of %v", r)
	}
	for _, name := range subjects {
		if !slices.Contains(f.Subjects, name) {
			return mse, mse, fmt.Errorf("perclos: there is no subject %q", name)
		}
	}
	test := func(values []float64) (regress.TTest, error) {
		var named, others []float64
		for s, name := range f.Subjects {
			if slices.Contains(subjects, name) {
				named = append(named, values[s])
			} else {
				others = append(others, values[s])
			}
		}
		if len(named) < 2 || len(others) < 2 {
			return regress.TTest{}, errors.New("each side needs two subjects or more")
		}
		return regress.PooledTTest(numbers(named), numbers(others))
	}
	if mse, err = test(f.Trials[i].MSE); err != nil {
		return mse, mse, fmt.Errorf("perclos: cannot compare: %w", err)
	}
	if squaredCorrelation, err = test(f.Trials[i].SquaredCorrelation); err != nil {
		squaredCorrelation = regress.TTest{T: math.NaN(), DF: math.NaN(), P: math.NaN()}
	}
	return mse, squaredCorrelation, nil
}

// String returns the paper's tables: the trend of each feature on each channel, and
// the figures of each regression.
func (f *Findings) String() string {
	var b strings.Builder
	fmt.Fprintf(&b, "%d segments of %d subjects; ICA removed the blinks of %d recordings.\n\n", len(f.Segments), len(f.Subjects), f.Cleaned)
	f.writeTrends(&b)
	fmt.Fprintf(&b, "\nECD from the alpha share at %s, leaving one subject out:\n", f.Lead)
	fmt.Fprintf(&b, "%-14s %14s %14s %7s %15s  %s\n", "", "MSE ± SD", "r² ± SD", "bias", "95% limits", "% right, open to closed")
	for _, t := range f.Trials {
		t.write(&b, t.Regression.String())
	}
	fmt.Fprintf(&b, "\nThe linear SVR with each of the paper's values of ε:\n")
	for _, t := range f.Epsilons {
		t.write(&b, fmt.Sprint("ε = ", t.Epsilon))
	}
	return strings.TrimSuffix(b.String(), "\n")
}

func (t *Trial) write(b *strings.Builder, name string) {
	limits := fmt.Sprintf("%+.2f to %+.2f", t.Agreement.Lower, t.Agreement.Upper)
	fmt.Fprintf(b, "%-14s %14s %14s %+7.3f %15s ", name, spread(t.MSE), spread(t.SquaredCorrelation), t.Agreement.Bias, limits)
	for g := FullyOpen; g <= FullyClosed; g++ {
		fmt.Fprintf(b, " %3s", format("%.0f", 100*t.Groups.Class(g).Sensitivity()))
	}
	b.WriteByte('\n')
}

// writeTrends orders the features by the strongest trend of each, and the channels by
// all of theirs.
func (f *Findings) writeTrends(b *strings.Builder) {
	var features, channels []string
	cells, strength := map[[2]string]string{}, map[string]float64{}
	for _, t := range f.Trends {
		if !slices.Contains(features, t.Feature) {
			features = append(features, t.Feature)
		}
		if !slices.Contains(channels, t.Channel) {
			channels = append(channels, t.Channel)
		}
		cells[[2]string{t.Feature, t.Channel}] = fmt.Sprintf("%s %4s", format("%+.2f", t.Correlation), fmt.Sprintf("(%d)", t.Rising))
		if !math.IsNaN(t.Correlation) {
			strength[t.Channel] += math.Abs(t.Correlation)
		}
	}
	slices.SortStableFunc(channels, func(a, b string) int { return cmp.Compare(strength[b], strength[a]) })
	fmt.Fprintf(b, "Mean correlation with ECD, and the subjects in whom it rises; strongest first:\n%26s", "")
	for _, channel := range channels {
		fmt.Fprintf(b, " %12s", channel)
	}
	for _, feature := range features {
		fmt.Fprintf(b, "\n%-26s", feature)
		for _, channel := range channels {
			fmt.Fprintf(b, " %12s", cells[[2]string{feature, channel}])
		}
	}
	b.WriteByte('\n')
}

// spread returns the mean and the sample standard deviation of the numbers in x.
func spread(x []float64) string {
	x = numbers(x)
	if len(x) < 2 {
		return format("%.3f", stat.Mean(x, nil))
	}
	mean, sd := stat.MeanStdDev(x, nil)
	return fmt.Sprintf("%.3f ± %.3f", mean, sd)
}

// format returns a dash for NaN.
func format(verb string, v float64) string {
	if math.IsNaN(v) {
		return "-"
	}
	return fmt.Sprintf(verb, v)
}
