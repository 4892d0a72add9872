package thinkgear

import (
	"bytes"
	"crypto/sha1"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"strconv"
)

// A reply is the Connector's answer to a request for authorisation.
type reply int

const (
	pending reply = iota
	granted
	refused
)

// StartConnector asks the ThinkGear Connector on rw, which listens on TCP port
// 13854, for raw samples in JSON. Unless app is empty, it first asks to be
// authorised under that name and waits for the answer; to give up, close rw.
func StartConnector(rw io.ReadWriter, app string) (*Reader, error) {
	t := newReader(rw)
	if app != "" {
		key := sha1.Sum([]byte(app))
		if err := request(rw, map[string]any{"appName": app, "appKey": hex.EncodeToString(key[:])}); err != nil {
			return nil, err
		}
		// A Connector that needs no authorisation just starts to send.
		if !t.d.Until(func() bool { return t.reply != pending || t.d.Offset() > maxReplyDelay }) {
			return nil, t.d.Refuse("the Connector did not answer the request to authorise %q", app)
		}
		if t.reply == refused {
			return nil, fmt.Errorf("thinkgear: the Connector refused to authorise %q", app)
		}
	}
	if err := request(rw, map[string]any{"enableRawOutput": true, "format": "Json"}); err != nil {
		return nil, err
	}
	return t, nil
}

func request(w io.Writer, v map[string]any) error {
	if err := json.NewEncoder(w).Encode(v); err != nil {
		return fmt.Errorf("thinkgear: writing to the Connector: %w", err)
	}
	return nil
}

const (
	maxReplyDelay = 4096 // bytes
	maxObject     = 1024 // bytes
	maxDepth      = 4
)

// The keys of the Connector's objects. No name occurs at two depths.
const (
	keyRaw = iota
	keyPoorSignal
	keyAttention
	keyMeditation
	keyBlink
	keyAuthorized
	keyStatus
	keyEffort
	keyFamiliarity
	keyBands // and the seven after it
)

var keys = [...]string{
	"rawEeg", "poorSignalLevel", "attention", "meditation", "blinkStrength", "isAuthorized", "status", "mentalEffort", "familiarity",
	"delta", "theta", "lowAlpha", "highAlpha", "lowBeta", "highBeta", "lowGamma", "highGamma",
}

// A message is an object of the Connector, flattened. It has a parser of its own
// because objects come 512 times a second, perhaps among binary packets, and
// encoding/json would allocate for each.
type message struct {
	has    uint32 // a bit for each key
	values [len(keys)]float64
}

func (t *Reader) apply(m *message) {
	r := &t.readings
	for key := 0; m.has>>key != 0; key++ {
		if m.has>>key&1 == 0 {
			continue
		}
		v := m.values[key]
		level := int(max(0, min(v, 255)))
		switch key {
		case keyRaw:
			t.sample(v)
		case keyPoorSignal:
			t.ratePoorSignal(level)
		case keyAttention:
			r.Attention = level
		case keyMeditation:
			r.Meditation = level
		case keyBlink:
			r.BlinkStrength = level
			r.Blinks++
		case keyAuthorized:
			if t.reply = refused; level > 0 {
				t.reply = granted
			}
		case keyStatus, keyEffort, keyFamiliarity:
		default:
			r.Bands[key-keyBands] = v
		}
	}
	if m.has == 0 {
		t.d.Counts.UnknownPackets++
	}
	if m.has>>keyBands != 0 {
		t.summary()
	}
}

// parse judges the object at the start of buf, and returns its length. The object
// has to be printable and on one line, so that a brace among binary packets is
// soon dismissed.
func (m *message) parse(buf []byte) (int, verdict) {
	if len(buf) == 0 || buf[0] != '{' {
		return 0, noise
	}
	depth, quoted := 0, false
	for i, c := range buf {
		switch {
		case c < ' ' || c > '~' || i == maxObject || depth > maxDepth:
			return 0, noise
		case c == '"':
			quoted = !quoted
		case quoted:
		case c == '{':
			depth++
		case c == '}':
			if depth--; depth > 0 {
				continue
			}
			if rest, ok := m.object(buf[1 : i+1]); !ok || len(rest) > 0 {
				return i + 1, damaged
			}
			return i + 1, intact
		}
	}
	return 0, partial
}

// object reads the members that follow an opening brace, and returns what follows
// the closing one.
func (m *message) object(p []byte) (rest []byte, ok bool) {
	for {
		var name []byte
		if name, p, ok = quotation(p); !ok {
			return nil, false
		}
		if p, ok = token(p, ':'); !ok {
			return nil, false
		}
		if p, ok = m.value(name, p); !ok {
			return nil, false
		}
		if rest, ok = token(p, '}'); ok {
			return rest, true
		}
		if p, ok = token(p, ','); !ok {
			return nil, false
		}
	}
}

// value reads the value of the named member, and returns what follows it.
func (m *message) value(name, p []byte) (rest []byte, ok bool) {
	if rest, ok = token(p, '{'); ok {
		return m.object(rest)
	}
	key := 0
	for key < len(keys) && keys[key] != string(name) {
		key++
	}
	v := math.NaN()
	if _, rest, ok = quotation(p); !ok {
		end := bytes.IndexAny(p, ",}")
		if end < 0 {
			return nil, false
		}
		rest, v = p[end:], number(bytes.TrimSpace(p[:end]))
	}
	if key == len(keys) {
		return rest, true
	}
	m.has |= 1 << key
	m.values[key] = v
	if key == keyRaw {
		return rest, v >= math.MinInt16 && v <= math.MaxInt16
	}
	return rest, key == keyStatus || math.Abs(v) <= math.MaxFloat64
}

// number returns the value of a number or a truth, and NaN for anything else.
func number(p []byte) float64 {
	switch string(p) {
	case "true":
		return 1
	case "false":
		return 0
	}
	v, err := strconv.ParseFloat(string(p), 64)
	if err != nil {
		return math.NaN()
	}
	return v
}

// token reports whether p begins with c, after any spaces, and returns the rest.
func token(p []byte, c byte) (rest []byte, ok bool) {
	for len(p) > 0 && p[0] == ' ' {
		p = p[1:]
	}
	if len(p) == 0 || p[0] != c {
		return nil, false
	}
	return p[1:], true
}

// quotation returns the string with which p begins, and the rest.
func quotation(p []byte) (text, rest []byte, ok bool) {
	if p, ok = token(p, '"'); !ok {
		return nil, nil, false
	}
	return bytes.Cut(p, []byte{'"'})
}
