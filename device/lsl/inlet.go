package lsl

import (
	"context"
	"fmt"
	"io"
	"math"
	"net"
	"sync"
	"time"

	"github.com/vigil/vigil/device"
)

const (
	maxInfo = 8 << 20 // bytes in a full description

	// bufferTime is how much signal the outlet is asked to keep for a slow inlet, in
	// seconds. Beyond that it drops the oldest, which then shows as a gap.
	bufferTime = 360

	// maxLatency is how far from its arrival, in seconds, the first sample can be
	// stamped by the outlet's clock. Some programs stamp by another, such as Unix time.
	maxLatency = 60
)

// An Inlet is one connection to a stream of samples. It is a [device.Source], which
// ends when the outlet does. For one that reconnects, see [Link].
type Inlet struct {
	conn   net.Conn
	reader *reader
	sync   *clockSync
	close  func() error

	// fixedOffset stands in for the measured one if that does not apply to the stamps.
	fixedOffset float64
	corrected   bool
}

// Connect opens a stream that [Resolve] has found, and waits for its first sample or
// the end of ctx. The stream must be numeric and have a nominal rate. A goroutine
// follows the outlet's clock until the inlet is closed.
func Connect(ctx context.Context, s Stream) (*Inlet, error) {
	refuse := func(err error) (*Inlet, error) {
		if ctx.Err() != nil {
			err = ctx.Err()
		}
		return nil, fmt.Errorf("lsl: stream %v: %w", s, err)
	}
	if err := s.checkSignal(); err != nil {
		return refuse(err)
	}
	info, err := fullInfo(ctx, s)
	if err != nil {
		return refuse(err)
	}
	in := new(Inlet)
	if in.sync, err = startClockSync(s.service); err != nil {
		return refuse(err)
	}
	in.conn, err = request(ctx, s, fmt.Sprintf(
		"%s %s\r\nNative-Byte-Order: 1234\r\nHas-IEEE754-Floats: 1\r\nSupports-Subnormals: 1\r\nValue-Size: %d\r\n"+
			"Data-Protocol-Version: 110\r\nMax-Buffer-Length: %d\r\nMax-Chunk-Length: 0\r\n\r\n",
		feedRequest, s.uid, numberFormats[s.Format].size, int(math.Ceil(bufferTime*s.Rate))))
	if err != nil {
		in.sync.close()
		return refuse(err)
	}
	in.close = sync.OnceValue(func() error {
		in.sync.close()
		return in.conn.Close()
	})
	unwatch := context.AfterFunc(ctx, func() { _ = in.Close() })
	in.reader, err = newReader(in.conn, info)
	if !unwatch() {
		return refuse(ctx.Err())
	}
	if err != nil {
		_ = in.Close()
		return nil, err
	}
	in.fixedOffset = in.sync.now() - in.reader.stampAt(0)
	offset, measured := in.sync.offset()
	in.corrected = measured && math.Abs(offset-in.fixedOffset) < maxLatency
	in.reader.d.Info.Start = in.Time(0)
	return in, nil
}

// request connects to the data port and sends text.
func request(ctx context.Context, s Stream, text string) (net.Conn, error) {
	conn, err := new(net.Dialer).DialContext(ctx, "tcp4", s.data.String())
	if err != nil {
		return nil, err
	}
	if _, err := io.WriteString(conn, text); err != nil {
		_ = conn.Close()
		return nil, err
	}
	return conn, nil
}

// fullInfo fetches the description of the channels, which discovery leaves out.
func fullInfo(ctx context.Context, s Stream) (*streamInfo, error) {
	conn, err := request(ctx, s, fullInfoRequest+"\r\n")
	if err != nil {
		return nil, err
	}
	defer conn.Close() //nolint:errcheck // The request has been answered.
	defer context.AfterFunc(ctx, func() { _ = conn.Close() })()
	text, err := io.ReadAll(io.LimitReader(conn, maxInfo))
	if err != nil {
		return nil, err
	}
	if len(text) == maxInfo {
		return nil, fmt.Errorf("its description is longer than %d MiB", maxInfo>>20)
	}
	info, err := parseInfo(text)
	if err != nil {
		return nil, err
	}
	if now := info.stream(s.data.Addr()); now.uid != s.uid || now.Channels != s.Channels || now.Format != s.Format || now.Rate != s.Rate {
		return nil, fmt.Errorf("its port now serves %v", now)
	}
	return info, nil
}

// Info describes the stream. The format is "lsl", and the start is on this machine's clock.
func (in *Inlet) Info() device.Info { return in.reader.Info() }

// Read is as in [device.Source].
func (in *Inlet) Read(b *device.Block) error { return in.reader.Read(b) }

// Status tells what has gone wrong so far.
func (in *Inlet) Status() device.Status { return in.reader.Status() }

// Time returns when, by this machine's clock, the signal was at the given number of
// seconds from its first sample. It counts from the latest sample that was read, so
// that neither clock's drift builds up for recent times, such as those of events.
//
// If the outlet does not answer time probes, or does not stamp by its own clock, the
// first sample is taken to have arrived without delay.
func (in *Inlet) Time(seconds float64) time.Time {
	offset := in.fixedOffset
	if in.corrected {
		offset, _ = in.sync.offset()
	}
	return in.sync.time(in.reader.stampAt(seconds) + offset)
}

// Close disconnects. It may be called during a Read, which then fails.
func (in *Inlet) Close() error { return in.close() }
