package neuroscan

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"strconv"

	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/device/internal/lookahead"
	"github.com/vigil/vigil/device/internal/problem"
)

// maxGreeting is how many bytes a server may send before it has described itself.
const maxGreeting = 2 * maxBlock

// A Client receives the stream of an Acquire server. It is a [device.Source].
type Client struct {
	in       *lookahead.Reader
	out      io.Writer
	setup    setup
	channels []device.Channel
	gains    []gain

	message []byte // read but not yet used
	missing int64  // samples lost before it
	done    int64
	trigger byte

	status   device.Status
	problems problem.Log
	err      error
}

// Connect asks the Acquire server at the other end of rw for its setup, starts
// the acquisition and asks for its samples. Deadlines, and closing rw, are left to
// the caller.
func Connect(rw io.ReadWriter) (*Client, error) {
	c := &Client{in: lookahead.New(rw), out: rw}
	if err := c.greet(); err != nil {
		return nil, fmt.Errorf("neuroscan: %w", err)
	}
	return c, nil
}

func (c *Client) greet() (err error) {
	if err := c.send(msgAskInfo); err != nil {
		return err
	}
	info := c.await(func(m []byte) bool { return string(m[:kindSize]) == msgInfo })
	if info == nil {
		return cmp.Or(c.in.Err(), errors.New("the server sent no basic information; is it Acquire?"))
	}
	if c.setup, err = parseSetup(info[headSize:]); err != nil {
		return err
	}
	// Not every server need have an EDF header, so samples also end the wait for it.
	if err := c.send(msgAskEDF, msgStart, msgStartSending); err != nil {
		return err
	}
	var edf []byte
	if m := c.await(func(m []byte) bool { return string(m[:kindSize]) == msgEDF || sampleWidth(m) > 0 }); m == nil {
		return cmp.Or(c.in.Err(), errors.New("the server sent no samples"))
	} else if sampleWidth(m) > 0 {
		c.message = m
	} else {
		edf = m[headSize:]
	}
	var fits bool
	if c.channels, c.gains, fits = c.setup.describe(edf); !fits {
		c.problems.Addf("the server sent no EDF header for its %d channels, so they are numbered", c.setup.channels)
	}
	return nil
}

// await returns the first message that is wanted, or nil if none comes.
func (c *Client) await(wanted func([]byte) bool) []byte {
	for {
		if m := c.next(maxGreeting); m == nil || wanted(m) {
			return m
		}
	}
}

func (c *Client) send(kinds ...string) error {
	var b []byte
	for _, kind := range kinds {
		b = append(append(b, kind...), 0, 0, 0, 0)
	}
	if _, err := c.out.Write(b); err != nil {
		return fmt.Errorf("sending a command: %w", err)
	}
	return nil
}

// Stop tells the server that the client is leaving; the acquisition itself goes
// on. It may be called while Read waits, if the connection allows that.
func (c *Client) Stop() error {
	if err := c.send(msgStopSending, msgClosing); err != nil {
		return fmt.Errorf("neuroscan: %w", err)
	}
	return nil
}

// Info describes the stream. The format is "acquire".
func (c *Client) Info() device.Info { return device.Info{Format: "acquire", Channels: c.channels} }

// Status tells what has gone wrong so far.
func (c *Client) Status() device.Status {
	s := c.status
	s.Problems = c.problems.List()
	return s
}

// next returns the next message, which is valid until the next call. It returns
// nil when the server leaves, the input ends, or the offset reaches limit.
func (c *Client) next(limit int64) []byte {
	start := c.in.Offset()
	for ; c.in.Offset() < limit; c.in.Discard(1) {
		m := c.in.Peek(headSize)
		size := headSize
		if len(m) == headSize {
			length, ok := bodyLength(m)
			if frame := c.setup.frame(sampleWidth(m)); !ok || frame > 0 && length%frame != 0 {
				continue
			}
			size += length
			m = c.in.Peek(size)
		}
		c.skip(start)
		if len(m) < size {
			if c.status.SkippedBytes += int64(len(m)); len(m) > 0 {
				c.problems.Addf("the stream ends within the message at byte %d", c.in.Offset())
			}
			return nil
		}
		c.in.Discard(int64(size))
		if kind := string(m[:kindSize]); kind == msgClosing || kind == msgDisconnected {
			return nil
		}
		return m
	}
	return nil
}

// skip accounts for the bytes from start to the present offset.
func (c *Client) skip(start int64) {
	n := c.in.Offset() - start
	if n == 0 {
		return
	}
	c.status.SkippedBytes += n
	c.status.BadPackets++
	if c.problems.Room() {
		c.problems.Addf("%d bytes from byte %d belong to no sound message", n, start)
	}
	if size := int64(headSize + c.setup.block*c.setup.frame(c.setup.width)); n%size == 0 {
		c.missing += n / size * int64(c.setup.block)
	}
}

// Read waits for the next message of samples, and replaces the content of b with
// it. It fails if the server changes its setup.
func (c *Client) Read(b *device.Block) error {
	b.Reset(len(c.gains))
	for len(b.Samples[0]) == 0 {
		switch {
		case c.missing > 0:
			c.fill(b)
		case c.err != nil:
			return c.err
		case c.message != nil:
			c.take(b, c.message)
			c.message = nil
		default:
			if c.message = c.next(math.MaxInt64); c.message != nil {
				break
			}
			if c.err = io.EOF; c.in.Err() != nil {
				c.err = fmt.Errorf("neuroscan: %w", c.in.Err())
			}
		}
	}
	return nil
}

// fill delivers one message's worth of lost samples.
func (c *Client) fill(b *device.Block) {
	for k := range b.Samples {
		for range c.setup.block {
			b.Samples[k] = append(b.Samples[k], math.NaN())
		}
	}
	n := int64(c.setup.block)
	c.missing, c.done, c.status.Lost = c.missing-n, c.done+n, c.status.Lost+n
}

func (c *Client) take(b *device.Block, m []byte) {
	body := m[headSize:]
	switch string(m[:kindSize]) {
	case msgSamples16, msgSamples32:
		c.decode(b, body, sampleWidth(m))
	case msgInfo:
		if s, err := parseSetup(body); err != nil || s != c.setup {
			c.err = fmt.Errorf("neuroscan: the server changed its setup at %.3f s", c.seconds())
		}
	case msgStop:
		c.problems.Addf("the acquisition stopped at %.3f s, and the length of the pause is not known", c.seconds())
	case msgStart, msgEDF:
	default:
		c.status.UnknownPackets++
	}
}

func (c *Client) decode(b *device.Block, body []byte, width int) {
	for frame := c.setup.frame(width); len(body) > 0; body = body[frame:] {
		for k, g := range c.gains {
			b.Samples[k] = append(b.Samples[k], g.microvolts(count(body[k*width:], width)))
		}
		if c.setup.triggers > 0 {
			code := body[len(c.gains)*width]
			if code != 0 && code != c.trigger {
				b.Labels = append(b.Labels, device.Label{Onset: c.seconds(), Name: strconv.Itoa(int(code))})
			}
			c.trigger = code
		}
		c.done++
	}
}

func (c *Client) seconds() float64 { return float64(c.done) / float64(c.setup.rate) }
