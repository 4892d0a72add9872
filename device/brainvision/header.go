package brainvision

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"regexp"
	"strconv"
	"strings"

	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/device/internal/frames"
	"github.com/vigil/vigil/device/internal/naming"
)

const maxHeader = 16 << 20

var firstLine = regexp.MustCompile(`^(\x{feff})?\s*Brain ?Vision [^\r\n]{0,40}?(Header|Marker) File`)

// Match reports whether head is the start of a header or of a marker file, which takes
// about 48 bytes to tell.
func Match(head []byte) bool { return firstLine.Match(head) }

var binaryFormats = map[string]frames.Number{
	"INT_16": {Kind: frames.Int, Size: 2}, "UINT_16": {Kind: frames.Uint, Size: 2},
	"INT_32": {Kind: frames.Int, Size: 4}, "IEEE_FLOAT_32": {Kind: frames.Float, Size: 4},
}

// A header is what a .vhdr file says.
type header struct {
	dataFile, markerFile string
	vectorised, text     bool
	points               int64 // in each channel; zero if it is not stated
	rate                 float64
	channels             []device.Channel
	scales               []float64

	number frames.Number // of binary data
	offset int64         // in bytes

	skipLines, skipColumns int64 // of text
	decimalComma           bool
}

// keys are the entries of a header, but for those of its channels. They keep the first
// fault that is found in them.
type keys struct {
	entries map[string]entry
	err     error
}

func (k *keys) fail(key, want string) {
	if e, ok := k.entries[strings.ToLower(key)]; !ok {
		k.err = cmp.Or(k.err, fmt.Errorf("the header has no %s", key))
	} else {
		k.err = cmp.Or(k.err, fmt.Errorf("line %d: %s is %.40q; it must be %s", e.line, key, e.value, want))
	}
}

func (k *keys) text(key string) string { return k.entries[strings.ToLower(key)].value }

// choice returns the value in capitals. It must be one of those given, of which the first
// is the default.
func (k *keys) choice(key string, values ...string) string {
	got := cmp.Or(strings.ToUpper(k.text(key)), values[0])
	for _, v := range values {
		if v == got {
			return v
		}
	}
	k.fail(key, strings.Join(values, " or "))
	return values[0]
}

// count returns a whole number within limits. The default is zero.
func (k *keys) count(key string, least, most int64) int64 {
	n, err := strconv.ParseInt(cmp.Or(k.text(key), "0"), 10, 64)
	if err != nil || n < least || n > most {
		k.fail(key, fmt.Sprintf("from %d to %d", least, most))
		return least
	}
	return n
}

func readHeader(r io.Reader) (*header, error) {
	text, err := readText(r, maxHeader)
	if err != nil {
		return nil, fmt.Errorf("the header: %w", err)
	}
	if m := firstLine.FindStringSubmatch(text); m == nil {
		return nil, errors.New("not a BrainVision header; open the recording's .vhdr file")
	} else if m[2] == "Marker" {
		return nil, errors.New("this file holds only the markers; open the .vhdr file beside it")
	}
	k, described := keys{entries: map[string]entry{}}, map[string]entry{}
	for e := range entries(text) {
		switch e.section {
		case "channel infos":
			described[e.key] = e
		case "common infos", "binary infos", "ascii infos":
			k.entries[e.key] = e
		}
	}

	const most = 1 << 40
	h := &header{dataFile: k.text("DataFile"), markerFile: k.text("MarkerFile")}
	if h.dataFile == "" {
		k.fail("DataFile", "a name")
	}
	n := k.count("NumberOfChannels", 1, frames.MaxChannels)
	interval, _ := strconv.ParseFloat(strings.Replace(k.text("SamplingInterval"), ",", ".", 1), 64)
	if h.rate = 1e6 / interval; !(h.rate >= frames.MinRate && h.rate <= frames.MaxRate) {
		k.fail("SamplingInterval", "from 1 to 1e9 microseconds")
	}
	k.choice("DataType", "TIMEDOMAIN")
	h.vectorised = k.choice("DataOrientation", "MULTIPLEXED", "VECTORIZED") == "VECTORIZED"
	h.points = k.count("DataPoints", 0, most)
	if h.text = k.choice("DataFormat", "ASCII", "BINARY") == "ASCII"; h.text {
		h.skipLines, h.skipColumns = k.count("SkipLines", 0, most), k.count("SkipColumns", 0, most)
		h.decimalComma = k.choice("DecimalSymbol", ".", ",") == ","
	} else {
		h.number = binaryFormats[k.choice("BinaryFormat", "INT_16", "UINT_16", "INT_32", "IEEE_FLOAT_32")]
		// The order applies only to integers.
		h.number.BigEndian = k.choice("UseBigEndianOrder", "NO", "YES") == "YES" && h.number.Kind != frames.Float
		h.offset = k.count("DataOffset", 0, most)
		for _, padding := range []string{"ChannelOffset", "SegmentHeaderSize", "TrailerSize"} {
			k.choice(padding, "0")
		}
	}
	if k.err != nil {
		return nil, k.err
	}
	for c := range n {
		e, ok := described["ch"+strconv.FormatInt(c+1, 10)]
		if !ok {
			return nil, fmt.Errorf("the header counts %d channels, but has no Ch%d under [Channel Infos]", n, c+1)
		}
		h.addChannel(e)
	}
	return h, nil
}

// addChannel takes a name, that of a reference, a resolution and a unit.
func (h *header) addChannel(e entry) {
	f := e.fields()
	c := device.Channel{Label: cmp.Or(f[0], e.key[len("ch"):]), Rate: h.rate, Unit: f[3], Aux: naming.Aux(f[0])}
	scale, err := strconv.ParseFloat(cmp.Or(f[2], "1"), 64)
	if k, ok := naming.Microvolts(cmp.Or(c.Unit, device.Microvolts)); ok {
		scale, c.Unit = scale*k, device.Microvolts
	}
	if err != nil || !(math.Abs(scale) > 0 && math.Abs(scale) < 1e100) {
		scale, c.Err = math.NaN(), fmt.Errorf("brainvision: line %d: the resolution of %.40q is %.40q, which cannot scale it", e.line, c.Label, f[2])
	} else if bits := 8 * h.number.Size; !h.text && h.number.Kind == frames.Int {
		lo, hi := -math.Ldexp(scale, bits-1), math.Ldexp(scale, bits-1)-scale
		c.Min, c.Max = min(lo, hi), max(lo, hi)
	}
	h.channels, h.scales = append(h.channels, c), append(h.scales, scale)
}
