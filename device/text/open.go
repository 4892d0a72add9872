package text

import (
	"errors"
	"fmt"
	"io"
	"math"
	"strings"
	"unicode/utf8"

	"github.com/vigil/vigil/device/internal/lookahead"
)

// Settings supply what a table does not say. The zero value suits a table that
// has a time column or states its rate.
type Settings struct {
	// Rate is the sampling rate in Hz. One stated above the table comes first.
	Rate float64

	// Offset and Scale turn a converter's counts into microvolts, as
	// (count - Offset) × Scale. A Scale of zero leaves it to the header's unit.
	Offset, Scale float64

	// Decimal is the decimal mark, '.' or ','. Zero leaves it to the content.
	Decimal byte

	// Columns names the columns in place of a header, and as one would: for
	// example "time (ms)", "Fp1", "marker". Those named "-" or not named are
	// left out.
	Columns []string
}

func (s Settings) check() error {
	switch {
	case !(s.Rate >= 0 && s.Rate <= MaxRate):
		return fmt.Errorf("text: the rate is %g Hz; it must be above 0 and at most %g", s.Rate, MaxRate)
	case !(math.Abs(s.Offset) <= maxValue && math.Abs(s.Scale) <= maxValue):
		return fmt.Errorf("text: the offset is %g and the scale %g; both must be finite", s.Offset, s.Scale)
	case s.Decimal != 0 && s.Decimal != '.' && s.Decimal != ',':
		return fmt.Errorf("text: the decimal mark is %q; it must be a point or a comma", s.Decimal)
	}
	return nil
}

// ErrNoRate is the error for a table that needs [Settings.Rate].
var ErrNoRate = errors.New("text: the sampling rate is unknown and must be given")

// ErrDecimal is the error for a table that needs [Settings.Decimal].
var ErrDecimal = errors.New("text: the decimal mark is in doubt")

// maxHeld bounds the bytes that are read ahead.
const maxHeld = 8 << 20

// Match reports whether head, the first bytes of a stream, is text. Whether the
// text holds a table may only show much later, and is for [NewReader] to say.
func Match(head []byte) bool {
	if e := wideEncoding(head); e != nil {
		head, _ = e.NewDecoder().Bytes(head) // what cannot be decoded is replaced
	}
	control, foreign := 0, 0
	for rest := head; len(rest) > 0; {
		r, size := utf8.DecodeRune(rest)
		if rest = rest[size:]; r == utf8.RuneError {
			foreign++
		} else if r < ' ' && r != '\t' && r != '\n' && r != '\r' {
			control++
		}
	}
	// A serial line may start with a little noise.
	return len(head) > 0 && control <= len(head)/32 && foreign <= 1+len(head)/4
}

// NewReader reads far enough into r to know the table and its clock: up to 16384 rows of
// a file. Input that cannot seek may be live. It is given 32 rows if the rate is known,
// and otherwise two seconds, or six if its stamps are very uneven.
func NewReader(r io.Reader, s Settings) (*Reader, error) {
	if err := s.check(); err != nil {
		return nil, err
	}
	d := &Reader{live: !lookahead.IsStored(r), in: newLines(r)}
	if err := d.open(s); err != nil {
		if d.inErr != nil && !errors.Is(d.inErr, io.EOF) {
			return nil, d.inErr // which may be why the table made no sense
		}
		return nil, err
	}
	return d, nil
}

func (d *Reader) open(s Settings) (err error) {
	if err := d.findTable(s); err != nil {
		return err
	}
	t := d.table
	if d.columns = t.describe(s); s.Columns == nil {
		if d.export.log == nil {
			d.export = t.recognise(d.columns)
		}
		if d.export.refusal != "" {
			return errors.New("text: " + d.export.refusal)
		}
		d.columns = d.export.assign(t, d.columns)
	}
	e := &d.export
	if e.format != plain.format && len(t.cells(nil, d.held[0].text)) == t.width {
		t.fragment = 0 // Its first cell is no signal, and may well be unlike the rest.
	}
	d.dropAbsent()
	counts := s.Scale != 0 || s.Offset != 0
	if s.Scale == 0 && e.scale != 0 {
		if s.Scale = e.scale; e.remark != "" {
			d.problems.Addf("%s", e.remark)
		}
	}
	if d.plan, d.info.Channels, err = t.makePlan(d.columns, s); err != nil {
		return err
	}
	if t.header == nil && s.Columns == nil && e.format == plain.format && d.plan.counter >= 0 {
		d.problems.Addf("column %d rises by one in each row, and is taken for a counter", d.plan.counter+1)
	}
	e.zeros = e.zeros || t.zeroIsFar(d.plan.inputs)
	if err := d.findRate(s); err != nil {
		return err
	}
	if e.advice != "" && d.rate < 50 {
		d.problems.Addf("at %.3g Hz the raw values are not a usable waveform; %s", d.rate, e.advice)
	}
	sites := e.sites[d.rate]
	if sites != nil {
		d.problems.Addf("the file does not name its device; by its width and rate, its leads are taken for %s", strings.Join(sites, ", "))
	}
	for i := range d.info.Channels {
		c := &d.info.Channels[i]
		if c.Rate = d.rate; !counts {
			c.Min, c.Max = e.min, e.max
		}
		if i < len(sites) {
			c.Label = sites[i]
		}
	}
	d.info.Format, d.noContact = e.format, make([]bool, len(d.info.Channels))
	t.sample, t.preamble = nil, nil
	return nil
}

// findTable reads the first lines, turns them into a table if they are none, and leaves
// its rows held.
func (d *Reader) findTable(s Settings) (err error) {
	d.export = plain
	d.holdSample()
	if e, ok := recogniseLog(d.held); ok {
		lines := d.held
		d.export, d.held, s.Decimal = e, nil, '.'
		for _, l := range lines {
			if l = d.translate(l); len(l.text) > 0 {
				d.held = append(d.held, l.keep())
			}
		}
		d.holdSample()
	} else if err := d.transpose(); err != nil {
		return err
	}
	d.held = joinQuoted(d.held)
	if d.table, err = findTable(d.held, s); err != nil {
		return err
	}
	for _, l := range d.held[:d.table.first] {
		d.checkEncoding(l)
	}
	d.held = d.held[d.table.first:]
	return nil
}

// dropAbsent leaves out the signals that the header names and the rows lack.
func (d *Reader) dropAbsent() {
	var absent []string
	for c := d.table.width; c < len(d.columns); c++ {
		if col := &d.columns[c]; col.role == signal {
			col.role, absent = unused, append(absent, col.label)
		}
	}
	if absent != nil {
		d.problems.Addf("the header names %d columns and the rows have %d, so these are left out: %.200s", len(d.columns), d.table.width, strings.Join(absent, ", "))
	}
}

// holdSample reads ahead until enough lines look like rows.
func (d *Reader) holdSample() {
	var before []byte
	for i, rows := 0, 0; rows < sampleRows && i < MaxPreamble+sampleRows && (i < len(d.held) || d.hold()); i++ {
		if looksLikeRow(d.held[i].text, before) {
			rows++
		}
		before = d.held[i].text
	}
}

// hold reads one more line ahead, and reports whether it could.
func (d *Reader) hold() bool { return d.holdUpTo(maxHeld) }

func (d *Reader) holdUpTo(bytes int) bool {
	for d.inErr == nil && d.heldBytes < bytes {
		if l := d.nextLine(); d.inErr == nil && !isEmpty(l.text) {
			d.held, d.heldBytes = append(d.held, l.keep()), d.heldBytes+len(l.text)
			d.in.use(len(l.text))
			return true
		}
	}
	return false
}

// nextLine reads a line, which is empty if it is not for the table.
func (d *Reader) nextLine() (l line) {
	l, d.inErr = d.in.next()
	return d.translate(l)
}

func (d *Reader) translate(l line) line {
	if d.export.translate != nil {
		d.translated = d.export.translate(d.translated[:0], l.text)
		l.text = d.translated
	}
	return l
}
