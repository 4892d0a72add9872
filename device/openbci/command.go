package openbci

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"time"
)

const (
	// pace is the time between characters that early firmware needs.
	pace = 12 * time.Millisecond

	channelNames = "12345678QWERTYUI"

	// streaming is the length of a run of packets, after a command to stop, which
	// shows that commands are not heeded, as by a relay or a replay.
	streaming = 64
)

// prompt ends each reply of the board.
var prompt = []byte("$$$")

// Start resets the Cyton on rw, sets its channels and gain, starts it, and returns
// once the first packets have come. To give up waiting, close rw.
func Start(rw io.ReadWriter, s Settings) (*Reader, error) {
	c, err := newReader(rw, s)
	if err != nil {
		return nil, err
	}
	c.w = rw
	if err := c.send("sv"); err != nil {
		return nil, err
	}
	if err := c.awaitReset(); err != nil {
		return nil, err
	}
	if err := c.send(c.setup() + "b"); err != nil {
		return nil, err
	}
	if err := c.awaitPackets(); err != nil {
		return nil, err
	}
	return c, nil
}

// setup returns the commands that bring a board from its defaults to the settings.
func (c *Reader) setup() string {
	commands := []byte{'c'}
	if c.settings.Daisy {
		commands[0] = 'C'
	}
	if digit := slices.Index(gains, c.settings.Gain); digit != len(gains)-1 {
		for i := range c.row {
			// Powered, with normal input, in the bias, on SRB2 and not on SRB1.
			commands = fmt.Appendf(commands, "x%c0%d0110X", channelNames[i], digit)
		}
	}
	return string(commands)
}

// awaitReset passes over the reply to a reset and whatever came before it.
func (c *Reader) awaitReset() error {
	for {
		buf := c.d.Bytes()
		if end := replyEnd(buf); end >= 0 {
			if err := complaint(buf[:end]); err != nil {
				return err
			}
			c.d.Take(end)
			return nil
		}
		if find(buf, streaming) >= 0 {
			return nil
		}
		if !c.d.More() {
			return c.d.Refuse("the board did not answer a reset; its baud rate is 115200")
		}
	}
}

// replyEnd returns the offset after the first prompt that is not within a packet,
// or -1.
func replyEnd(buf []byte) int {
	for i := 0; i < len(buf); i++ {
		if framed(buf[i:]) {
			i += packetSize - 1
		} else if bytes.HasPrefix(buf[i:], prompt) {
			return i + len(prompt)
		}
	}
	return -1
}

// awaitPackets passes over the replies to the setup.
func (c *Reader) awaitPackets() error {
	for {
		replies := c.d.Bytes()
		start := find(replies, 2)
		if start >= 0 {
			replies = replies[:start]
		}
		if err := complaint(replies); err != nil {
			return err
		}
		if start >= 0 {
			c.d.Take(start)
			return c.prime()
		}
		if !c.d.More() {
			return c.d.Refuse("the board did not start to send packets")
		}
	}
}

// complaint returns the error for replies that tell of a failure.
func complaint(replies []byte) error {
	if bytes.Contains(replies, []byte("no daisy to attach")) {
		return errors.New("openbci: the board has no Daisy module")
	}
	if i := bytes.Index(replies, []byte("Failure")); i >= 0 {
		if text, _, whole := bytes.Cut(replies[i:], prompt); whole {
			return fmt.Errorf("openbci: the board or its dongle says %.120q; is the board switched on?", text)
		}
	}
	return nil
}

// Stop has the board stop sending. It does nothing for a reader that [Start] did
// not return, and may be called during a Read.
func (c *Reader) Stop() error {
	if c.w == nil {
		return nil
	}
	return c.send("s")
}

func (c *Reader) send(commands string) error {
	for i := range len(commands) {
		if i > 0 {
			time.Sleep(pace)
		}
		if _, err := c.w.Write([]byte{commands[i]}); err != nil {
			return fmt.Errorf("openbci: sending %q: %w", commands[i], err)
		}
	}
	return nil
}
