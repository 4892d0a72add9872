package muse

import (
	"fmt"
	"io"
)

// A command is its length, then text that ends with a line feed.
var (
	commandHalt      = []byte("\x02h\n")
	commandStart     = []byte("\x02d\n")
	commandKeepAlive = []byte("\x02k\n")
	commandPreset    = []byte("\x04p21\n")
	commandPresetAux = []byte("\x04p20\n")
)

// keepAliveRecords is about five seconds of notifications.
const keepAliveRecords = 500

// Start has the headband behind rw send its EEG, and returns once the first record
// has come. The reader tells it to keep going every few seconds, as it reads. To
// give up waiting, close rw.
func Start(rw io.ReadWriter, s Settings) (*Reader, error) {
	preset := commandPreset
	if s.Aux {
		preset = commandPresetAux
	}
	for _, command := range [][]byte{commandHalt, preset, commandStart} {
		if err := send(rw, command); err != nil {
			return nil, fmt.Errorf("muse: %w", err)
		}
	}
	m, err := NewReader(rw, s)
	if err != nil {
		return nil, err
	}
	m.w = rw
	return m, nil
}

// Stop has the headband stop sending. It does nothing for a reader that [Start]
// did not return, and may be called during a Read.
func (m *Reader) Stop() error {
	if m.w == nil {
		return nil
	}
	if err := send(m.w, commandHalt); err != nil {
		return fmt.Errorf("muse: %w", err)
	}
	return nil
}

func send(w io.Writer, command []byte) error {
	if _, err := w.Write(command); err != nil {
		return fmt.Errorf("sending %q: %w", command[1:len(command)-1], err)
	}
	return nil
}
