package thinkgear

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"sync/atomic"
)

// Commands to the dongle are bare bytes, and its replies are rows.
const (
	commandConnect    = 0xc0
	commandDisconnect = 0xc1
	commandConnectAny = 0xc2

	codeConnected    = 0xd0
	codeNotFound     = 0xd1
	codeDisconnected = 0xd2
	codeDenied       = 0xd3
	codeState        = 0xd4 // 0 on standby, 1 while searching
)

// maxDenials allows for the refusal of a needless disconnection, and for that of
// a request that crossed a report of standby.
const maxDenials = 3

type dongle struct {
	w       io.Writer
	request []byte
	denials int
	started bool // whether StartDongle has returned
	stopped atomic.Bool
}

// StartDongle has the MindWave's radio dongle on rw connect to the headset with
// the given ID, or to any if the ID is zero, and returns once it has. Should the
// headset go out of range, the reader asks for it again as it reads.
//
// To give up waiting, close rw.
func StartDongle(rw io.ReadWriter, headset uint16) (*Reader, error) {
	t := newReader(rw)
	t.dongle = &dongle{w: rw, request: []byte{commandConnectAny}}
	if headset != 0 {
		t.dongle.request = binary.BigEndian.AppendUint16([]byte{commandConnect}, headset)
	}
	t.send([]byte{commandDisconnect})
	t.send(t.dongle.request)
	found := func() bool { return t.readings.Connected || t.readings.Samples > 0 || t.since >= 0 }
	if !t.d.Until(func() bool { return found() || t.d.Counts.SkippedBytes > maxLead }) || !found() {
		return nil, t.d.Refuse("the dongle did not report a headset; its baud rate is 115200")
	}
	t.dongle.started = true
	return t, nil
}

// Stop has the dongle release the headset. It does nothing for a reader that
// [StartDongle] did not return, and may be called during a Read.
func (t *Reader) Stop() error {
	if t.dongle == nil {
		return nil
	}
	t.dongle.stopped.Store(true)
	if _, err := t.dongle.w.Write([]byte{commandDisconnect}); err != nil {
		return fmt.Errorf("thinkgear: disconnecting: %w", err)
	}
	return nil
}

func (t *Reader) send(command []byte) {
	if _, err := t.dongle.w.Write(command); err != nil {
		t.d.Fail(fmt.Errorf("commanding the dongle: %w", err))
	}
}

func (t *Reader) dongleRow(code byte, v []byte) {
	if code == codeConnected {
		t.readings.Connected = true
		if len(v) >= 2 {
			t.readings.Headset = binary.BigEndian.Uint16(v)
		}
	} else if code != codeDenied && t.readings.Connected {
		t.d.Problemf("the dongle lost headset %04X", int64(t.readings.Headset))
		// Nothing tells how long the headset stays away.
		t.readings.Connected, t.since = false, -1
	}
	g := t.dongle
	switch {
	case g == nil || g.stopped.Load():
	case code == codeState && len(v) > 0 && v[0] == 0:
		t.send(g.request)
	case code == codeState:
		g.denials = 0
	case g.started:
	case code == codeNotFound:
		t.d.Fail(errors.New("the dongle found no such headset; is it switched on?"))
	case code == codeDenied:
		if g.denials++; g.denials == maxDenials {
			t.d.Fail(errors.New("the dongle denied the request to connect"))
		}
	}
}
