package lsl

import (
	"context"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/device/auto"
)

// searchTime is how long one attempt to connect looks for its stream.
const searchTime = 5 * time.Second

// Link returns the link with which [auto.Redial] reads the stream of the given name,
// or for "" the first of type EEG. If none answers within 5 s, the error lists the
// streams that did.
//
// After a failure it reconnects only to the same device: a stream with the same name,
// type, session and source ID or, if that is empty, from the same host. A link
// therefore serves one call of Redial.
func Link(name string, n *Network) auto.Link {
	target := &target{name: name, network: n}
	return auto.Link{
		Dial:  target.dial,
		Start: func(rw io.ReadWriter) (device.Source, error) { return rw.(connection).inlet, nil },
	}
}

// A connection carries an inlet from a link's Dial to its Start.
type connection struct {
	io.ReadWriter
	inlet *Inlet
}

func (c connection) Close() error { return c.inlet.Close() }

// A target is the stream that a link looks for.
type target struct {
	name    string
	network *Network
	first   *Stream // to which it has been connected
}

func (t *target) dial(ctx context.Context) (io.ReadWriteCloser, error) {
	streams, err := resolve(ctx, t.network, searchTime, func(s Stream) bool { return t.rank(s) > 0 })
	if err != nil {
		return nil, err
	}
	if !slices.ContainsFunc(streams, func(s Stream) bool { return t.rank(s) > 0 }) {
		return nil, t.notFound(streams)
	}
	best := slices.MaxFunc(streams, func(a, b Stream) int { return t.rank(a) - t.rank(b) })
	inlet, err := Connect(ctx, best)
	if err != nil {
		return nil, err
	}
	t.first = &best
	return connection{inlet.conn, inlet}, nil
}

// rank is zero for a stream that will not do, and otherwise higher for a better one.
func (t *target) rank(s Stream) int {
	switch f := t.first; {
	case s.checkSignal() != nil,
		f != nil && (s.Name != f.Name || s.Type != f.Type || s.Session != f.Session || s.SourceID != f.SourceID),
		f != nil && f.SourceID == "" && s.Host != f.Host,
		t.name == "" && !isEEG(s),
		t.name != "" && !strings.EqualFold(s.Name, t.name):
		return 0
	}
	// Some programs give all the streams of a headset one name.
	rank := 1
	for _, preferred := range []bool{s.Session == defaultSession, s.Name == t.name, isEEG(s)} {
		if rank *= 2; preferred {
			rank++
		}
	}
	return rank
}

func isEEG(s Stream) bool { return strings.EqualFold(strings.TrimSpace(s.Type), "EEG") }

func (t *target) notFound(streams []Stream) error {
	if t.first != nil {
		return fmt.Errorf("lsl: stream %.80q does not answer", t.first.Name)
	}
	want := fmt.Sprintf("named %.80q", t.name)
	if t.name == "" {
		want = "of type EEG"
	}
	if len(streams) == 0 {
		return fmt.Errorf("lsl: no stream %s, nor any other, answered in %v; is its program running, and does the firewall let it through?", want, searchTime)
	}
	list := make([]string, len(streams))
	for i, s := range streams {
		list[i] = s.String()
		if err := s.checkSignal(); err != nil && strings.EqualFold(s.Name, t.name) {
			list[i] += ", which cannot be read since " + err.Error()
		}
	}
	return fmt.Errorf("lsl: there is no signal %s; the streams are %s", want, strings.Join(list, "; "))
}
