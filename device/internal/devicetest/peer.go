package devicetest

import (
	"bytes"
	"io"
)

// A Peer stands in for a device that answers commands. When it has nothing more
// to say, its stream ends.
type Peer struct {
	// Replies gives, for a command as it is passed to Write, what the device
	// sends the first time, the second time and so on.
	Replies map[string][]string

	Pending  bytes.Buffer // what the device has yet to send
	Commands []string     // what it has been sent
	Broken   bool         // whether writing fails
}

func (p *Peer) Read(b []byte) (int, error) { return p.Pending.Read(b) }

func (p *Peer) Write(b []byte) (int, error) {
	if p.Broken {
		return 0, io.ErrClosedPipe
	}
	command := string(b)
	p.Commands = append(p.Commands, command)
	if replies := p.Replies[command]; len(replies) > 0 {
		p.Pending.WriteString(replies[0])
		p.Replies[command] = replies[1:]
	}
	return len(b), nil
}
