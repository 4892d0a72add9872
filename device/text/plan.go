package text

import (
	"bytes"
	"cmp"
	"errors"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/device/internal/naming"
)

// An input is a column of signal, and how its numbers become the channel's.
type input struct {
	column        int
	scale, offset float64
}

// A contact is a column that tells whether electrodes touch the skin.
type contact struct {
	column  int
	channel int // or -1 for all
	role    role
}

func (c contact) isOff(q float64) bool {
	return c.role == quality && q == 0 || c.role == horseshoe && q >= 4 || c.role == poorSignal && q >= 200
}

// A plan says what to take from each row. Columns that are absent are -1.
type plan struct {
	inputs                       []input
	contacts                     []contact
	tags                         []tag
	clock, counter               int
	interpolated, valid, stimuli int
	decimals                     int // of the last cell, if that is signal and always has as many
}

// makePlan returns the plan for the given columns, and the channels that it
// gives, as yet without their rate.
func (t *table) makePlan(columns []column, s Settings) (plan, []device.Channel, error) {
	p := plan{clock: -1, counter: -1, interpolated: -1, valid: -1, stimuli: -1}
	var channels []device.Channel
	unit := cmp.Or(statedUnit(t.preamble), device.Microvolts)
	for c, col := range columns {
		switch col.role {
		case signal:
			ch := device.Channel{Label: cmp.Or(col.label, "ch"+strconv.Itoa(len(channels)+1)), Unit: col.unit, Aux: col.aux}
			in := input{column: c, scale: 1}
			if s.Scale != 0 && !col.aux {
				in.scale, ch.Unit = s.Scale, device.Microvolts
			} else if k, ok := naming.Microvolts(cmp.Or(col.unit, unit)); ok && (col.unit != "" || !naming.Aux(col.label) && !naming.NotVoltage(col.label)) {
				in.scale, ch.Unit = k, device.Microvolts
			}
			if !col.aux {
				in.offset = s.Offset
			}
			p.inputs, channels = append(p.inputs, in), append(channels, ch)
		case stamps:
			if p.clock < 0 && t.holdsValues(c) {
				p.clock = c
			}
		case counter:
			if p.counter < 0 {
				p.counter = c
			}
		case interpolated:
			p.interpolated = c
		case valid:
			p.valid = c
		case stimuli:
			p.stimuli = c
		case marker, state:
			p.tags = append(p.tags, tag{column: c, always: col.role == state, guessed: col.guessed, eyes: strings.EqualFold(col.label, "eyeDetection")})
		}
	}
	if len(channels) == 0 {
		return p, nil, errors.New("text: no column holds signal: all are time, counters, markers or text")
	}
	if p.inputs[len(p.inputs)-1].column == t.width-1 {
		p.decimals = t.fixedDecimals()
	}
	index := make(map[string]int)
	for i, ch := range channels {
		index[strings.ToLower(ch.Label)] = i
	}
	for c, col := range columns {
		if col.role != quality && col.role != horseshoe && col.role != poorSignal {
			continue
		}
		label := strings.ToLower(col.label)
		if i, ok := index[label[strings.IndexAny(label, "_. ")+1:]]; ok {
			p.contacts = append(p.contacts, contact{c, i, col.role})
		} else if label == "headbandon" || col.role == poorSignal {
			p.contacts = append(p.contacts, contact{c, -1, col.role})
		}
	}
	return p, channels, nil
}

// holdsValues reports whether column c has a number or a time in the sample.
func (t *table) holdsValues(c int) bool {
	return slices.ContainsFunc(t.sample, func(cells [][]byte) bool { return c < len(cells) && isValue(cells[c]) })
}

// zeroIsFar reports whether some input lies so far from zero, compared with its
// own spread, that a row of zeros cannot have been measured.
func (t *table) zeroIsFar(inputs []input) bool {
	return len(inputs) > 1 && slices.ContainsFunc(inputs, func(in input) bool {
		x := slices.DeleteFunc(t.column(in.column), func(v float64) bool { return v == 0 || math.IsNaN(v) })
		if len(x) < 2 {
			return false
		}
		lo, hi := slices.Min(x), slices.Max(x)
		return hi > lo && max(lo, -hi) > max(1000, 5*(hi-lo))
	})
}

// fixedDecimals returns the number of decimals with which every row of the sample
// ends, or zero if that varies or if the rows are too few to tell.
func (t *table) fixedDecimals() int {
	if len(t.sample) < 8 {
		return 0
	}
	n := decimals(at(t.sample[0], t.width-1), t.mark)
	for _, cells := range t.sample[:len(t.sample)-1] {
		if cell := at(cells, t.width-1); !isMissing(cell) && decimals(cell, t.mark) != n {
			return 0
		}
	}
	return n
}

// decimals counts the digits after the decimal mark.
func decimals(cell []byte, mark byte) int {
	_, fraction, _ := bytes.Cut(cell, []byte{mark})
	return leadingDigits(fraction)
}
