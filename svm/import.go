package svm

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/vigil/vigil/internal/dataset"
)

// ReadClassifier reads a c_svc or nu_svc model file of LIBSVM. The classifier
// gives the labels that svm-predict does; its decision values keep the order and
// sign of [Classifier.Decision], whatever the order of the labels in the file.
//
// If the model was trained on the output of svm-scale, pass the file that its -s
// option saved as ranges, and the classifier will take unscaled rows. Otherwise
// ranges is nil.
//
// The files do not record the number of features. If features is zero it is taken
// to be the greatest index in them, which is right for those that this package
// wrote. The limits are those of [ReadData].
func ReadClassifier(model, ranges io.Reader, features int) (*Classifier, error) {
	f, m, err := readLIBSVM(model, ranges, features, classifierType)
	if err != nil {
		return nil, wrap(err)
	}
	return newClassifier(m, f.Labels), nil
}

// ReadCalibrated is like [ReadClassifier], for a model trained with -b 1.
func ReadCalibrated(model, ranges io.Reader, features int) (*Calibrated, error) {
	f, m, err := readLIBSVM(model, ranges, features, calibratedType)
	if err != nil {
		return nil, wrap(err)
	}
	return &Calibrated{c: *newClassifier(m, f.Labels), curves: f.Curves}, nil
}

// ReadRegressor is like [ReadClassifier], for an epsilon_svr or nu_svr model.
func ReadRegressor(model, ranges io.Reader, features int) (*Regressor, error) {
	_, m, err := readLIBSVM(model, ranges, features, regressorType)
	if err != nil {
		return nil, wrap(err)
	}
	return &Regressor{m: m}, nil
}

// ReadOneClass is like [ReadClassifier], for a one_class model.
func ReadOneClass(model, ranges io.Reader, features int) (*OneClass, error) {
	_, m, err := readLIBSVM(model, ranges, features, oneClassType)
	if err != nil {
		return nil, wrap(err)
	}
	return &OneClass{m: m}, nil
}

// readLIBSVM translates the files to the saved form, which has the same layout.
func readLIBSVM(file, ranges io.Reader, features int, kind string) (*savedModel, model, error) {
	table, err := newSparseTable(features)
	if err != nil {
		return nil, model{}, err
	}
	lines := newLineReader(file, "model file", true)
	h, err := readHeader(lines)
	if err != nil {
		return nil, model{}, err
	}
	f, total := h.translate(kind)
	if h.err != nil {
		return nil, model{}, h.err
	}
	if f.Coef, err = readVectors(lines, table, total, max(len(f.Labels)-1, 1)); err != nil {
		return nil, model{}, err
	}
	if ranges != nil {
		if f.Scaling, err = readRanges(newLineReader(ranges, "range file", true), table); err != nil {
			return nil, model{}, err
		}
	}
	f.Features = table.width
	f.Vectors = split(table.dense(), table.rows, table.width)
	// LIBSVM subtracts rho, and its values favour the earlier class of a pair.
	if !f.hasClasses() {
		f.Bias = negated(f.Bias)
	} else {
		for r, row := range f.Coef {
			f.Coef[r] = negated(row)
		}
	}
	m, err := f.model()
	return f, m, err
}

func negated(x []float64) []float64 {
	y := make([]float64, len(x))
	for i, v := range x {
		y[i] = 0 - v // which is never a negative zero
	}
	return y
}

var headerKeys = []string{
	"svm_type", "kernel_type", "degree", "gamma", "coef0", "nr_class", "total_sv",
	"rho", "label", "probA", "probB", "prob_density_marks", "nr_sv",
}

// A header holds the lines before "SV", by their first word, and the first error
// in what has been asked of them.
type header struct {
	lines map[string]headerLine
	err   error
}

type headerLine struct {
	number int
	fields []string
}

func readHeader(lines *lineReader) (*header, error) {
	h := &header{lines: map[string]headerLine{}}
	for {
		fields, err := lines.next()
		switch {
		case err != nil:
			return nil, err
		case fields == nil:
			return nil, errors.New("the model file ends before its SV line")
		case len(fields) == 1 && fields[0] == "SV":
			return h, nil
		case !slices.Contains(headerKeys, fields[0]):
			return nil, lines.errorf("%.40q is not part of the header of a LIBSVM model", fields[0])
		case h.lines[fields[0]].number != 0:
			return nil, lines.errorf("a second %s line", fields[0])
		}
		h.lines[fields[0]] = headerLine{lines.line, fields[1:]}
	}
}

// fail records an error in the line with the given key, or its absence.
func (h *header) fail(key string, err error) {
	if h.err != nil || err == nil {
		return
	}
	h.err = fmt.Errorf("the model file has no %s line", key)
	if line, ok := h.lines[key]; ok {
		h.err = fmt.Errorf("model file, line %d: %s: %w", line.number, key, err)
	}
}

// word returns the value of a line, which must be one of the choices.
func (h *header) word(key string, choices ...string) string {
	value := strings.Join(h.lines[key].fields, " ")
	if !slices.Contains(choices, value) {
		h.fail(key, fmt.Errorf("%.40q is not one of %s", value, strings.Join(choices, ", ")))
	}
	return value
}

// headerNumbers returns the n values of a line, or zeros after an error.
func headerNumbers[T int | float64](h *header, key string, n int) []T {
	values, err := parseNumbers[T](h.lines[key].fields, n)
	if err != nil {
		h.fail(key, err)
		return make([]T, n)
	}
	return values
}

// translate returns all that the header says, and the number of vectors.
func (h *header) translate(kind string) (f *savedModel, total int) {
	f = &savedModel{Type: kind}
	mostClasses := 2
	if f.hasClasses() {
		mostClasses = maxClasses
	}
	h.word("svm_type", libsvmTypes[kind]...)
	f.Kernel = h.word("kernel_type", kernelNames...)
	for _, key := range kernelParameters[f.Kernel] {
		switch key {
		case "degree":
			f.Degree = headerNumbers[int](h, key, 1)[0]
		case "gamma":
			f.Gamma = headerNumbers[float64](h, key, 1)[0]
		case "coef0":
			f.Coef0 = headerNumbers[float64](h, key, 1)[0]
		}
	}
	n := headerNumbers[int](h, "nr_class", 1)[0]
	if n < 2 || n > mostClasses {
		h.fail("nr_class", fmt.Errorf("%d is not from 2 to %d", n, mostClasses))
		return nil, 0
	}
	if total = headerNumbers[int](h, "total_sv", 1)[0]; total < 0 {
		h.fail("total_sv", fmt.Errorf("%d is negative", total))
	}
	f.Bias = headerNumbers[float64](h, "rho", pairCount(n))
	if f.hasClasses() {
		f.Labels, f.Sizes = headerNumbers[int](h, "label", n), headerNumbers[int](h, "nr_sv", n)
	}
	if kind == calibratedType {
		a, b := headerNumbers[float64](h, "probA", pairCount(n)), headerNumbers[float64](h, "probB", pairCount(n))
		for i, slope := range negated(a) {
			f.Curves = append(f.Curves, curve{Slope: slope, Intercept: b[i]})
		}
	}
	return f, total
}

// readVectors reads the rest of the file into table, and returns the weights
// that begin each line.
func readVectors(lines *lineReader, table *sparseTable, total, weights int) ([][]float64, error) {
	coef := matrix(weights, 0)
	for {
		fields, err := lines.next()
		switch {
		case err != nil:
			return nil, err
		case fields == nil && table.rows == total:
			return coef, nil
		case fields == nil:
			return nil, fmt.Errorf("the model file ends after %d of its %d support vectors", table.rows, total)
		case table.rows == total:
			return nil, lines.errorf("more than the %d support vectors of total_sv", total)
		}
		values, err := parseNumbers[float64](fields[:min(weights, len(fields))], weights)
		if err == nil {
			err = table.addRow(fields[weights:])
		}
		if err != nil {
			return nil, lines.errorf("%w", err)
		}
		for r, v := range values {
			coef[r] = append(coef[r], v)
		}
	}
}

// readRanges reads what svm-scale saves: "x", the bounds that it scales to, and
// the index, minimum and maximum of each feature. It sets the features that it
// does not list, the constant ones, to zero. They may widen the table of vectors.
func readRanges(lines *lineReader, vectors *sparseTable) (s dataset.Scaling, err error) {
	grow := func() {
		more := make([]float64, vectors.width-len(s.Offset))
		s.Offset, s.Factor = append(s.Offset, more...), append(s.Factor, more...)
	}
	var bounds []float64
	for n, index := 0, 0; ; n++ {
		fields, err := lines.next()
		if err != nil {
			return s, err
		}
		if fields == nil {
			break
		}
		switch {
		case n == 0 && fields[0] == "y":
			err = errors.New("scaled targets (svm-scale -y) are not supported")
		case n == 0 && !slices.Equal(fields, []string{"x"}):
			err = fmt.Errorf("it begins with %.40q, not with a line that is just x", fields[0])
		case n == 1:
			bounds, err = parseNumbers[float64](fields, 2)
		case n > 1:
			if index, err = vectors.column(fields[0], index); err == nil {
				grow()
				s.Offset[index-1], s.Factor[index-1], err = parseRange(fields[1:], bounds)
			}
		}
		if err != nil {
			return s, lines.errorf("%w", err)
		}
	}
	if bounds == nil {
		return s, errors.New("the range file ends before its bounds")
	}
	grow()
	for _, e := range vectors.entries {
		if e.value != 0 && s.Factor[e.column] == 0 {
			return s, fmt.Errorf("the model uses feature %d, which the range file lacks", e.column+1)
		}
	}
	return s, vectors.checkSize()
}

// parseRange returns the scaling that takes a minimum and a maximum to the bounds.
func parseRange(fields []string, bounds []float64) (offset, factor float64, err error) {
	r, err := parseNumbers[float64](fields, 2)
	if err != nil || r[0] == r[1] {
		return 0, 0, err
	}
	factor = (bounds[1] - bounds[0]) / (r[1] - r[0])
	offset = r[0] - bounds[0]/factor
	if factor == 0 || !allFinite([]float64{offset, factor}) {
		return 0, 0, fmt.Errorf("the range %v cannot be scaled to %v", r, bounds)
	}
	return offset, factor, nil
}
