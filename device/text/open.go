package text

import (
	"errors"
	"fmt"
	"io"
	"math"
	"unicode/utf8"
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

// NewReader reads far enough into r to know the table: 32 rows if the rate is
// known. Otherwise it measures the rate on 1024 rows, or 16384 if their stamps are
// uneven; but input that cannot seek may be live, and is given about two seconds.
func NewReader(r io.Reader, s Settings) (*Reader, error) {
	if err := s.check(); err != nil {
		return nil, err
	}
	d := &Reader{live: !canSeek(r), in: newLines(r)}
	if err := d.open(s); err != nil {
		if d.inErr != nil && !errors.Is(d.inErr, io.EOF) {
			return nil, d.inErr // which may be why the table made no sense
		}
		return nil, err
	}
	return d, nil
}

func canSeek(r io.Reader) bool {
	s, ok := r.(io.Seeker)
	if !ok {
		return false
	}
	_, err := s.Seek(0, io.SeekCurrent)
	return err == nil
}

func (d *Reader) open(s Settings) error {
	for rows := 0; rows < sampleRows && len(d.held) < MaxPreamble+sampleRows && d.hold(); {
		var before []byte
		if n := len(d.held); n > 1 {
			before = d.held[n-2].text
		}
		if looksLikeRow(d.held[len(d.held)-1].text, before) {
			rows++
		}
	}
	d.held = joinQuoted(d.held)
	t, err := findTable(d.held, s)
	if err != nil {
		return err
	}
	for _, l := range d.held[:t.first] {
		d.checkEncoding(l)
	}
	d.table, d.held = t, d.held[t.first:]
	d.columns, d.export = t.describe(s), export{format: "text"}
	if s.Columns == nil {
		if d.export, err = t.recognise(d.columns); err != nil {
			return err
		}
	}
	d.info.Format = d.export.format
	if d.plan, d.info.Channels, err = t.makePlan(d.columns, s); err != nil {
		return err
	}
	if t.header == nil && s.Columns == nil && d.export.format == "text" && d.plan.counter >= 0 {
		d.problems.Addf("column %d rises by one in each row, and is taken for a counter", d.plan.counter+1)
	}
	d.export.zeros = d.export.zeros || t.zeroIsFar(d.plan.inputs)
	d.row, d.ahead = d.newRow(), d.newRow()
	if err := d.findRate(s); err != nil {
		return err
	}
	d.findCounter()
	for i := range d.info.Channels {
		c := &d.info.Channels[i]
		if c.Rate = d.rate; s.Scale == 0 && s.Offset == 0 {
			c.Min, c.Max = d.export.min, d.export.max
		}
	}
	d.noContact = make([]bool, len(d.info.Channels))
	t.sample, t.preamble = nil, nil
	return nil
}

// hold reads one more line ahead, and reports whether it could.
func (d *Reader) hold() bool {
	for d.inErr == nil && d.heldBytes < maxHeld {
		var l line
		if l, d.inErr = d.in.next(); d.inErr == nil && !isEmpty(l.text) {
			d.held, d.heldBytes = append(d.held, l.keep()), d.heldBytes+len(l.text)
			return true
		}
	}
	return false
}

// findCounter decides whether the counter column is steady enough to show loss.
func (d *Reader) findCounter() {
	d.counter = counterTrack{last: math.NaN(), cycles: d.export.cycles}
	if d.plan.counter < 0 || d.export.format == "openbci-gui" && d.export.cycles == nil {
		return
	}
	// With a Daisy, two packets make a row.
	for _, step := range []float64{1, 2} {
		if d.table.share(d.plan.counter, func(x float64) bool { return x == step }) >= 0.5 && d.counter.step == 0 {
			d.counter.step = step
		}
	}
}
