package svm

import (
	"bufio"
	"errors"
	"fmt"
	"io"

	"gonum.org/v1/gonum/mat"

	"github.com/vigil/vigil/internal/dataset"
)

// ReadData reads a data file of LIBSVM. Each line has a label (T is int) or a
// target (T is float64), then index:value fields whose indices begin at 1 and
// increase. What is left out is zero. Empty lines are skipped, as is all that
// follows a #.
//
// x has the given number of features or, if that is zero, as many as the greatest
// index. Give it when reading a test set, whose last columns may happen to be
// zero. The limits are 2²⁰ features, 2²⁷ values in x and 64 MiB in a line.
func ReadData[T int | float64](r io.Reader, features int) (x *mat.Dense, y []T, err error) {
	table, err := newSparseTable(features)
	if err != nil {
		return nil, nil, wrap(err)
	}
	lines := newLineReader(r, "data file", false)
	for {
		fields, err := lines.next()
		if err != nil {
			return nil, nil, wrap(err)
		}
		if fields == nil {
			break
		}
		target, err := parseNumber[T](fields[0])
		if err == nil {
			err = table.addRow(fields[1:])
		}
		if err != nil {
			return nil, nil, wrap(lines.errorf("%w", err))
		}
		y = append(y, target)
	}
	if table.rows == 0 || table.width == 0 {
		return nil, nil, errors.New("svm: the data file has no rows with features")
	}
	return mat.NewDense(table.rows, table.width, table.dense()), y, nil
}

// WriteData writes the rows of x and their labels or targets y as a data file of
// LIBSVM, with as many digits as [ReadData] needs to restore them exactly.
func WriteData[T int | float64](w io.Writer, x mat.Matrix, y []T) error {
	d, err := dataset.Copy(x)
	if err != nil {
		return wrap(err)
	}
	rows, targets := rowViews(d), make([]float64, len(y))
	for i, v := range y {
		targets[i] = float64(v)
	}
	if err := dataset.CheckTargets(targets, len(rows)); err != nil {
		return wrap(err)
	}
	b := bufio.NewWriter(w)
	for i, row := range rows {
		fmt.Fprint(b, y[i])
		writeSparse(b, row)
	}
	return wrap(b.Flush())
}
