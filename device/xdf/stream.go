package xdf

import (
	"bytes"
	"cmp"
	"encoding/xml"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"

	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/device/internal/naming"
)

const (
	maxStreams  = 1024
	maxChannels = 4096
	minRate     = 1e-3
	maxRate     = 1e6
	maxTime     = 1e12 // seconds; no clock shows more
)

// A format is a type of value. That of strings is the zero value.
type format struct {
	width  int
	decode func([]byte) float64
}

var formats = map[string]format{
	"string":   {},
	"int8":     {1, func(b []byte) float64 { return float64(int8(b[0])) }},
	"int16":    {2, func(b []byte) float64 { return float64(int16(le.Uint16(b))) }},
	"int32":    {4, func(b []byte) float64 { return float64(int32(le.Uint32(b))) }},
	"int64":    {8, func(b []byte) float64 { return float64(int64(le.Uint64(b))) }},
	"float32":  {4, func(b []byte) float64 { return float64(math.Float32frombits(le.Uint32(b))) }},
	"double64": {8, double},
}

func double(b []byte) float64 { return math.Float64frombits(le.Uint64(b)) }

// A header is the XML that describes a stream.
type header struct {
	Name     string  `xml:"name"`
	Type     string  `xml:"type"`
	Count    int     `xml:"channel_count"`
	Rate     float64 `xml:"nominal_srate"`
	Format   string  `xml:"channel_format"`
	Channels []struct {
		Label string `xml:"label"`
		Unit  string `xml:"unit"`
		Type  string `xml:"type"`
	} `xml:"desc>channels>channel"`
}

// A stream is a header and what has been read under it.
type stream struct {
	header
	format
	id      uint32
	samples int64
	stamp   float64 // of the latest sample
	offsets offsets
	ended   bool // by its footer
}

// unmarshal reads XML as recorders write it, which is not always well formed, nor
// in UTF-8.
func unmarshal(text []byte, v any) error {
	d := xml.NewDecoder(bytes.NewReader(bytes.ToValidUTF8(text, []byte("\ufffd"))))
	d.Strict = false
	d.CharsetReader = func(_ string, r io.Reader) (io.Reader, error) { return r, nil }
	return d.Decode(v)
}

func parseStream(id uint32, text []byte) (*stream, error) {
	s := &stream{id: id}
	if err := unmarshal(text, &s.header); err != nil {
		return nil, fmt.Errorf("its XML is unreadable (%w)", err)
	}
	s.Name, s.Type = strings.TrimSpace(s.Name), strings.TrimSpace(s.Type)
	var known bool
	s.format, known = formats[strings.TrimSpace(s.Format)]
	switch {
	case !known:
		return nil, fmt.Errorf("channel_format %.40q is unknown", s.Format)
	case s.Count < 1 || s.Count > maxChannels:
		return nil, fmt.Errorf("channel_count is %d, outside 1 to %d", s.Count, maxChannels)
	case s.Rate != 0 && !(s.Rate >= minRate && s.Rate <= maxRate):
		return nil, fmt.Errorf("nominal_srate is %v Hz, outside %v to %v", s.Rate, minRate, maxRate)
	}
	return s, nil
}

func (s *stream) String() string { return fmt.Sprintf("stream %d (%.60q)", s.id, s.Name) }

func (s *stream) isSignal() bool { return s.width > 0 && s.Rate > 0 }
func (s *stream) isEEG() bool    { return strings.EqualFold(s.Type, "EEG") }

func (s *stream) isMarkers() bool {
	return s.width == 0 || s.Rate == 0 && strings.Contains(strings.ToLower(s.Type), "marker")
}

// channels returns the stream's channels, and the factors that scale their values.
func (s *stream) channels() ([]device.Channel, []float64) {
	channels, scales := make([]device.Channel, s.Count), make([]float64, s.Count)
	for i := range channels {
		c, kind := device.Channel{Rate: s.Rate}, s.Type
		if i < len(s.Channels) {
			d := s.Channels[i]
			c.Label, c.Unit = strings.TrimSpace(d.Label), strings.TrimSpace(d.Unit)
			kind = cmp.Or(strings.TrimSpace(d.Type), kind)
		}
		c.Label = cmp.Or(c.Label, strconv.Itoa(i+1))
		c.Aux = naming.Aux(c.Label) || naming.Aux(kind)
		scale, voltage := naming.Microvolts(c.Unit)
		if k, ok := naming.PowerOfTen(c.Unit); ok {
			if c.Unit = ""; !c.Aux && naming.Biopotential(kind) {
				scale, voltage = k, true
			}
		}
		if voltage || c.Unit == "" && !c.Aux && strings.EqualFold(kind, "EEG") {
			c.Unit = device.Microvolts
		}
		channels[i], scales[i] = c, scale
	}
	return channels, scales
}

// A sample is still in the file's encoding.
type sample struct {
	stamp  []byte // empty if the time follows from the rate
	values []byte
}

// split splits the first sample off b. The error is io.ErrUnexpectedEOF if b ends
// within it.
func (s *stream) split(b []byte) (x sample, rest []byte, err error) {
	if len(b) > 0 && b[0] != 0 && b[0] != 8 {
		return x, nil, errMalformed
	}
	if len(b) == 0 || len(b) < 1+int(b[0])+s.Count*s.width {
		return x, nil, io.ErrUnexpectedEOF
	}
	x.stamp, b = b[1:1+b[0]], b[1+b[0]:]
	rest = b[s.Count*s.width:]
	for i := 0; s.width == 0 && i < s.Count; i++ {
		if _, rest, err = splitString(rest); err != nil {
			return x, nil, err
		}
	}
	x.values = b[:len(b)-len(rest)]
	return x, rest, nil
}

func splitString(b []byte) (text, rest []byte, err error) {
	n, b, err := varint(b)
	if err != nil {
		return nil, nil, err
	}
	if n > uint64(len(b)) {
		return nil, nil, io.ErrUnexpectedEOF
	}
	return b[:n], b[n:], nil
}

// tick moves the stream's clock to x. It returns false if the stamp is absurd, and
// then treats it as absent.
func (s *stream) tick(x sample) bool {
	s.samples++
	if len(x.stamp) > 0 && math.Abs(double(x.stamp)) <= maxTime {
		s.stamp = double(x.stamp)
		return true
	}
	if s.Rate > 0 {
		s.stamp += 1 / s.Rate
	}
	return len(x.stamp) == 0
}

// name returns the values of a marker as text, with spaces between them.
func (s *stream) name(x sample) string {
	var text []byte
	for b := x.values; len(b) > 0; text = append(text, ' ') {
		if s.width > 0 {
			bits := 64
			if strings.TrimSpace(s.Format) == "float32" {
				bits = 32
			}
			text, b = strconv.AppendFloat(text, s.decode(b), 'f', -1, bits), b[s.width:]
			continue
		}
		var word []byte
		word, b, _ = splitString(b) // split has checked it.
		text = append(text, word...)
	}
	return strings.ToValidUTF8(string(bytes.TrimSpace(text)), "\ufffd")
}
