package auto

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/vigil/vigil/device/emotiv"
	"github.com/vigil/vigil/device/mobilab"
	"github.com/vigil/vigil/device/muse"
	"github.com/vigil/vigil/device/neuroscan"
	"github.com/vigil/vigil/device/openbci"
	"github.com/vigil/vigil/device/text"
	"github.com/vigil/vigil/device/xdf"
)

// Settings supply what the content of a source cannot tell. The zero value
// leaves everything to the content.
type Settings struct {
	// Format names the format, in any letter case. If it is empty or "auto", the
	// content decides. Options may follow, as in "text:offset=512,scale=4.9",
	// and override the fields below. A list is joined by plus signs.
	//
	//	edf, bdf
	//	brainvision, vhdr
	//	eeglab, set
	//	text, csv, tsv, arff   offset, scale, gain (which divides the scale),
	//	                       decimal (point or comma), columns (a list)
	//	xdf                    stream
	//	neuroscan, cnt         bits
	//	acquire
	//	thinkgear
	//	dongle                 headset (in hexadecimal)
	//	connector              app
	//	emotiv                 serial, rate, quality (the least that is contact)
	//	openbci, cyton, daisy  gain
	//	mobilab                inputs (a list), scale (a list), digital (0 or 1)
	//	muse                   aux (0 or 1)
	//
	// The formats that [text.Reader] reports, such as "testbench", mean text.
	Format string

	// Tentative leaves the choice to the content first, as suits a mixed set of
	// files. Format is then for content that is not recognised, and its options
	// also for content that turns out to have that format.
	Tentative bool

	// Rate is the sampling rate in Hz of a table that does not state its own.
	Rate float64

	// Each of these applies if the source turns out to have that format.
	Text      text.Settings
	XDF       xdf.Settings
	Neuroscan neuroscan.Settings
	Emotiv    emotiv.Settings
	OpenBCI   openbci.Settings
	Mobilab   mobilab.Settings
	Muse      muse.Settings
}

// Check reports a fault in Format or Rate, without opening anything.
func (s Settings) Check() error {
	_, err := s.parse()
	return err
}

// A choice is settings with their Format taken apart.
type choice struct {
	Settings
	name    string  // one of formats, or empty
	gain    float64 // divides the scale of a table
	place   place
	headset uint16
	app     string
}

func (s Settings) parse() (*choice, error) {
	if !(s.Rate >= 0 && s.Rate <= text.MaxRate) {
		return nil, fmt.Errorf("auto: the rate is %g Hz; it must be above 0 and at most %g", s.Rate, text.MaxRate)
	}
	if s.Rate > 0 {
		s.Text.Rate = s.Rate
	}
	name, list, _ := strings.Cut(s.Format, ":")
	key := strings.ToLower(strings.TrimSpace(name))
	f := formatNamed(key)
	if f.name == "" && key != "" && key != "auto" {
		var names []string
		for _, f := range formats {
			names = append(names, f.name)
		}
		return nil, fmt.Errorf("auto: there is no format %q; choose from %s", name, strings.Join(names, ", "))
	}
	c := &choice{Settings: s, name: f.name, gain: 1}
	c.OpenBCI.Daisy = c.OpenBCI.Daisy || c.name == "daisy"

	var options options
	if f.options != nil {
		options = f.options(c)
	}
	for item := range strings.FieldsFuncSeq(list, func(r rune) bool { return r == ',' }) {
		key, value, _ := strings.Cut(item, "=")
		set := options[strings.ToLower(strings.TrimSpace(key))]
		switch {
		case len(options) == 0:
			return nil, fmt.Errorf("auto: the format %q takes no options", name)
		case set == nil:
			return nil, fmt.Errorf("auto: the format %q has no option %q, only %s", name, key, strings.Join(slices.Sorted(maps.Keys(options)), ", "))
		case value == "" || set(strings.TrimSpace(value)) != nil:
			return nil, fmt.Errorf("auto: the option %s cannot be %q", key, value)
		}
	}
	if c.gain != 1 {
		if c.Text.Scale == 0 {
			c.Text.Scale = 1
		}
		c.Text.Scale /= c.gain
	}
	return c, nil
}

// An option takes its value from text.
type option func(value string) error

// options are those of a format, by name.
type options map[string]option

func one[T any](dst *T, parse func(string) (T, error)) option {
	return func(value string) (err error) {
		*dst, err = parse(value)
		return err
	}
}

func several[T any](dst *[]T, parse func(string) (T, error)) option {
	return func(value string) error {
		*dst = nil
		for item := range strings.SplitSeq(value, "+") {
			v, err := parse(item)
			if err != nil {
				return err
			}
			*dst = append(*dst, v)
		}
		return nil
	}
}

var errValue = errors.New("not a possible value")

func verbatim(s string) (string, error) { return s, nil }

func finite(s string) (float64, error) {
	x, err := strconv.ParseFloat(s, 64)
	if math.IsNaN(x) || math.IsInf(x, 0) {
		return 0, errValue
	}
	return x, err
}

func factor(s string) (float64, error) {
	x, err := finite(s)
	if x == 0 {
		return 0, errValue
	}
	return x, err
}

func hexadecimal(s string) (uint16, error) {
	n, err := strconv.ParseUint(s, 16, 16)
	return uint16(n), err
}

func decimalMark(s string) (byte, error) {
	switch strings.ToLower(s) {
	case "point", ".":
		return '.', nil
	case "comma":
		return ',', nil
	}
	return 0, errValue
}
