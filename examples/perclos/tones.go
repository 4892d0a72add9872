package main

import (
	"context"
	"encoding/binary"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"time"

	"github.com/vigil/vigil/detect"
	"github.com/vigil/vigil/detect/session"
	"github.com/vigil/vigil/examples/internal/cli"
)

// A note of 0 Hz is a rest.
type note struct{ hz, seconds float64 }

// tones holds the notes of each sound. The paper names an advisory tone and a full
// warning, and does not describe them. These have the notes of the monitor's page.
var tones = map[string][]note{
	"advisory": {{784, 0.22}, {0, 0.1}, {784, 0.22}},
	"warning":  {{988, 0.2}, {1319, 0.2}, {0, 0.06}, {988, 0.2}, {1319, 0.2}},
	"close":    {{660, 0.14}, {440, 0.26}}, // the next grade of a calibration
	"open":     {{660, 0.14}, {990, 0.26}}, // the start of a trial, or a rest
}

const (
	audioRate   = 22050 // Hz
	amplitude   = 0.8 * math.MaxInt16
	fadeSeconds = 0.01 // at each end of a note, against clicks

	warningPeriod = 1200 * time.Millisecond // with which a live warning repeats
	playTimeout   = 5 * time.Second         // after which a player is taken to hang
)

// wav returns notes as a WAV file of one channel of 16-bit PCM.
func wav(notes []note) []byte {
	le := binary.LittleEndian
	var pcm []byte
	for _, n := range notes {
		for i := range int(n.seconds * audioRate) {
			t := float64(i) / audioRate
			envelope := min(1, t/fadeSeconds, (n.seconds-t)/fadeSeconds)
			pcm = le.AppendUint16(pcm, uint16(int16(amplitude*envelope*math.Sin(2*math.Pi*n.hz*t))))
		}
	}
	chunk := func(id string, content []byte) []byte {
		return append(le.AppendUint32([]byte(id), uint32(len(content))), content...)
	}
	format := []byte{1, 0, 1, 0} // PCM; one channel
	format = le.AppendUint32(format, audioRate)
	format = le.AppendUint32(format, 2*audioRate) // bytes a second
	format = append(format, 2, 0, 16, 0)          // bytes and bits a sample
	form := append([]byte("WAVE"), chunk("fmt ", format)...)
	return chunk("RIFF", append(form, chunk("data", pcm)...))
}

// A speaker sounds tones through the program of -play. Without one, it rings the
// terminal's bell for a live source.
type speaker struct {
	c      *cli.Command
	dir    string      // holds a WAV file for each tone
	queue  chan string // the next tone of a live source
	done   chan struct{}
	failed bool // whether the player has been said to fail

	warning   bool // whether one stands
	soundedAt time.Time
}

// newSpeaker returns a speaker, which must be closed.
func newSpeaker(ctx context.Context, c *cli.Command) (*speaker, error) {
	s := &speaker{c: c}
	if player == "" {
		return s, nil
	}
	if _, err := exec.LookPath(player); err != nil {
		return nil, fmt.Errorf("-play takes a program alone, with no arguments: %w", err)
	}
	var err error
	if s.dir, err = os.MkdirTemp("", "perclos"); err != nil {
		return nil, err
	}
	for name, notes := range tones {
		if err := os.WriteFile(s.file(name), wav(notes), 0o600); err != nil {
			s.close()
			return nil, err
		}
	}
	if c.RealTime {
		s.queue, s.done = make(chan string, 1), make(chan struct{})
		go func() {
			defer close(s.done)
			for tone := range s.queue {
				s.play(ctx, tone)
			}
		}()
	}
	return s, nil
}

func (s *speaker) file(tone string) string { return filepath.Join(s.dir, tone+".wav") }

// close waits for the last tone.
func (s *speaker) close() {
	if s.queue != nil {
		close(s.queue)
		<-s.done
	}
	if err := os.RemoveAll(s.dir); err != nil {
		s.c.Notice("%v", err)
	}
}

// sound gives a tone. A replay waits for it. A live source never does, and its tone
// replaces any that has not yet begun.
func (s *speaker) sound(ctx context.Context, tone string) {
	s.soundedAt = time.Now()
	switch {
	case s.queue != nil:
		select {
		case <-s.queue:
		default:
		}
		s.queue <- tone
	case player != "":
		s.play(ctx, tone)
	case s.c.RealTime:
		s.c.Bell()
	}
}

func (s *speaker) play(ctx context.Context, tone string) {
	limited, cancel := context.WithTimeout(ctx, playTimeout)
	defer cancel()
	err := exec.CommandContext(limited, player, s.file(tone)).Run()
	if err == nil || ctx.Err() != nil {
		return
	}
	s.c.Bell()
	if !s.failed {
		s.failed = true
		s.c.Notice("-play: %s could not play a tone: %v", player, err)
	}
}

// alarms sounds each advisory and warning, and repeats a live warning while it stands.
func (s *speaker) alarms(ctx context.Context, u session.Update) {
	for _, e := range u.Events {
		switch e.Kind {
		case detect.Advisory, detect.Warning:
			s.warning = e.Kind == detect.Warning
			s.sound(ctx, string(e.Kind))
		case detect.Clear:
			s.warning = false
		}
	}
	if s.warning && s.c.RealTime && time.Since(s.soundedAt) >= warningPeriod {
		s.sound(ctx, string(detect.Warning))
	}
}
