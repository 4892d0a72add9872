package svm

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/vigil/vigil/internal/vec"
)

// WriteLIBSVM writes c as a model file for svm-predict, with every digit. A model
// trained with [Settings.Nu] is written as the c_svc or epsilon_svr that it equals.
//
// That format has no place for scaling. If ranges is not nil, the scaling goes
// there as a file for svm-scale -r, through which data must pass before the model
// sees it. If ranges is nil, the model takes unscaled data. That is possible for a
// linear model, which absorbs its scaling, and for one trained with
// [Settings.Unscaled]; for any other it is an error, and nothing is written.
func (c *Classifier) WriteLIBSVM(model, ranges io.Writer) error {
	return wrap(c.m.saved(classifierType, c.labels).writeLIBSVM(model, ranges))
}

// WriteLIBSVM is like [Classifier.WriteLIBSVM], for svm-predict -b 1.
func (c *Calibrated) WriteLIBSVM(model, ranges io.Writer) error {
	return wrap(c.saved().writeLIBSVM(model, ranges))
}

// WriteLIBSVM is like [Classifier.WriteLIBSVM].
func (r *Regressor) WriteLIBSVM(model, ranges io.Writer) error {
	return wrap(r.m.saved(regressorType, nil).writeLIBSVM(model, ranges))
}

// WriteLIBSVM is like [Classifier.WriteLIBSVM].
func (o *OneClass) WriteLIBSVM(model, ranges io.Writer) error {
	return wrap(o.m.saved(oneClassType, nil).writeLIBSVM(model, ranges))
}

// kernelParameters lists the header lines that each kernel needs.
var kernelParameters = map[string][]string{
	"rbf":        {"gamma"},
	"polynomial": {"degree", "gamma", "coef0"},
	"sigmoid":    {"gamma", "coef0"},
}

func (f *savedModel) writeLIBSVM(model, ranges io.Writer) error {
	if f.Features == 0 {
		return errEmptyModel
	}
	for _, label := range f.Labels {
		if label < math.MinInt32 || label > math.MaxInt32 {
			return fmt.Errorf("label %d does not fit LIBSVM's 32 bits", label)
		}
	}
	switch {
	case ranges != nil:
		if err := f.writeRanges(ranges); err != nil {
			return err
		}
	case len(f.Scaling.Offset) == 0:
	case f.Kernel == Linear.String():
		f.absorbScaling()
	default:
		return errors.New("a LIBSVM model cannot hold this model's scaling; write a range file too, or train with Unscaled")
	}

	w := bufio.NewWriter(model)
	f.writeHeader(w)
	for v, x := range f.Vectors {
		for r, row := range f.Coef {
			if r > 0 {
				fmt.Fprint(w, " ")
			}
			if !f.hasClasses() {
				fmt.Fprint(w, row[v])
			} else {
				fmt.Fprint(w, 0-row[v])
			}
		}
		writeSparse(w, x)
	}
	return w.Flush()
}

func (f *savedModel) writeHeader(w io.Writer) {
	rho := f.Bias
	if !f.hasClasses() {
		rho = negated(f.Bias)
	}
	fmt.Fprintln(w, "svm_type", libsvmTypes[f.Type][0])
	fmt.Fprintln(w, "kernel_type", f.Kernel)
	for _, key := range kernelParameters[f.Kernel] {
		fmt.Fprintln(w, key, map[string]any{"degree": f.Degree, "gamma": f.Gamma, "coef0": f.Coef0}[key])
	}
	fmt.Fprintln(w, "nr_class", max(len(f.Labels), 2))
	fmt.Fprintln(w, "total_sv", len(f.Vectors))
	var a, b []float64
	for _, c := range f.Curves {
		a, b = append(a, c.Slope), append(b, c.Intercept)
	}
	writeList(w, "rho", rho)
	writeList(w, "label", f.Labels)
	writeList(w, "probA", negated(a))
	writeList(w, "probB", b)
	writeList(w, "nr_sv", f.Sizes)
	fmt.Fprintln(w, "SV")
}

// writeList writes a line of the header, unless it would have no values.
func writeList[T any](w io.Writer, key string, values []T) {
	if len(values) == 0 {
		return
	}
	fmt.Fprint(w, key)
	for _, v := range values {
		fmt.Fprint(w, " ", v)
	}
	fmt.Fprintln(w)
}

// writeRanges gives, for each feature, the values that are scaled to -1 and 1.
// svm-scale continues the line beyond them.
func (f *savedModel) writeRanges(ranges io.Writer) error {
	w := bufio.NewWriter(ranges)
	fmt.Fprint(w, "x\n-1 1\n")
	for j := range f.Features {
		offset, factor := 0.0, 1.0
		if len(f.Scaling.Offset) > 0 {
			offset, factor = f.Scaling.Offset[j], f.Scaling.Factor[j]
		}
		if factor != 0 {
			fmt.Fprintln(w, j+1, offset-1/factor, offset+1/factor)
		}
	}
	return w.Flush()
}

// absorbScaling makes a linear model, which has one vector for each output, take
// unscaled rows. It replaces the slices that f shares with the model.
func (f *savedModel) absorbScaling() {
	vectors, bias := matrix(len(f.Vectors), f.Features), slices.Clone(f.Bias)
	for p, w := range vectors {
		for j := range w {
			w[j] = f.Vectors[p][j] * f.Scaling.Factor[j]
		}
		bias[p] -= vec.Dot(w, f.Scaling.Offset)
	}
	f.Vectors, f.Bias = vectors, bias
}
