package mobilab

import (
	"errors"
	"fmt"
	"io"
	"time"
)

const (
	commandStart    = 0x61
	commandStop     = 0x62
	commandChannels = 0x63 // also its acknowledgement
	channelsEnd     = 0x20 // of unknown meaning

	// settle is the time allowed for the last frames to come after a stop.
	settle = 100 * time.Millisecond
)

// Start stops the device on rw, chooses its channels and starts it. To give up
// waiting, close rw.
//
// A device that was left running has frames on their way. They are discarded if rw
// has the method ResetInputBuffer() error, as a serial port does, or that of
// [net.Conn] for a read deadline. Otherwise Start fails, and succeeds on a fresh
// connection.
func Start(rw io.ReadWriter, s Settings) (*Reader, error) {
	if s.Digital {
		return nil, errors.New("mobilab: the command that turns on the digital lines is not known")
	}
	m, err := NewReader(rw, s)
	if err != nil {
		return nil, err
	}
	m.w = rw
	if err := m.Stop(); err != nil {
		return nil, err
	}
	if err := drain(rw); err != nil {
		return nil, fmt.Errorf("mobilab: discarding old frames: %w", err)
	}
	if err := m.send(commandChannels, m.mask, channelsEnd); err != nil {
		return nil, err
	}
	if m.d.More(); len(m.d.Bytes()) == 0 {
		return nil, m.d.Refuse("the device did not acknowledge its channels; its baud rate is 57600")
	}
	if reply := m.d.Bytes()[0]; reply != commandChannels {
		return nil, fmt.Errorf("mobilab: the device acknowledged its channels with %#02x, not %#02x", reply, commandChannels)
	}
	m.d.Take(1)
	if err := m.send(commandStart); err != nil {
		return nil, err
	}
	return m, nil
}

// drain discards what r has received, if it offers a way.
func drain(r io.Reader) error {
	switch c := r.(type) {
	case interface{ ResetInputBuffer() error }:
		time.Sleep(settle)
		return c.ResetInputBuffer()
	case interface{ SetReadDeadline(time.Time) error }:
		if c.SetReadDeadline(time.Now().Add(settle)) == nil {
			_, _ = io.Copy(io.Discard, r) // It ends with the deadline; any other failure shows again.
			return c.SetReadDeadline(time.Time{})
		}
	}
	return nil
}

// Stop has the device stop sending. It does nothing for a reader that [Start] did
// not return, and may be called during a Read.
func (m *Reader) Stop() error {
	if m.w == nil {
		return nil
	}
	return m.send(commandStop)
}

func (m *Reader) send(command ...byte) error {
	if _, err := m.w.Write(command); err != nil {
		return fmt.Errorf("mobilab: sending command %#02x: %w", command[0], err)
	}
	return nil
}
