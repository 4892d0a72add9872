// Package source opens what the flag -in names:
//
//	FILE
//	-                       standard input
//	serial:PORT[,baud=N]    by default at the baud rate of the format
//	tcp:HOST:PORT
//	hid:PATH                a USB device, such as /dev/hidraw1
//	lsl:[NAME]              by default the first stream of type EEG
//	osc:HOST:PORT           an address of this machine
//	brainflow:HOST:PORT     the same, or a multicast group
//
// All but the first two are reconnected when they fail, and are sent the commands
// that their format needs.
package source

import (
	"context"
	"fmt"
	"io"
	"os"

	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/device/auto"
)

// A Source is an open [device.Source].
type Source struct {
	device.Source
	ctx    context.Context
	closer io.Closer
	live   bool
}

// Open opens the source that spec names, through the montage. When ctx ends, so does
// a pending Open or Read, with its error. Notify, if not nil, is told by Read when the
// signal of a live source goes or returns.
func Open(ctx context.Context, spec string, s Settings, notify func(string)) (*Source, error) {
	src, err := open(ctx, spec, s.Settings, notify)
	if err != nil {
		return nil, err
	}
	if src.Source, err = s.Apply(src.Source); err != nil {
		_ = src.Close()
		return nil, fmt.Errorf("%s: %w", spec, err)
	}
	return src, nil
}

func open(ctx context.Context, spec string, s auto.Settings, notify func(string)) (*Source, error) {
	switch {
	case IsLive(spec):
		live, err := openLive(ctx, spec, s, notify)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", spec, err)
		}
		return &Source{Source: live, ctx: ctx, closer: live, live: true}, nil
	case spec == "-":
		return openInput(ctx, os.Stdin, s)
	}
	// A named pipe keeps both opening and reading waiting.
	file, err := interruptible(ctx, func() (*auto.File, error) { return auto.Open(spec, s) })
	if err != nil {
		return nil, err
	}
	return &Source{Source: file, ctx: ctx, closer: closeWith(ctx, file)}, nil
}

func openInput(ctx context.Context, in *os.File, s auto.Settings) (*Source, error) {
	var r io.Reader
	var closer io.Closer = io.NopCloser(nil)
	info, err := in.Stat()
	if err == nil && info.Mode().IsRegular() {
		// Some formats are read more cheaply if they can seek.
		start, _ := in.Seek(0, io.SeekCurrent)
		r = io.NewSectionReader(in, start, info.Size()-start)
	} else {
		// Closing standard input does not end a Read of it, but closing a pipe does.
		pr, pw := io.Pipe()
		go func() {
			_, err := io.Copy(pw, in)
			pw.CloseWithError(err)
		}()
		r, closer = pr, closeWith(ctx, pr)
	}
	src, err := auto.NewReader(r, s)
	if err != nil {
		closer.Close()
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		return nil, fmt.Errorf("standard input: %w", err)
	}
	return &Source{Source: src, ctx: ctx, closer: closer}, nil
}

// Read is as in [device.Source], until the context ends.
func (s *Source) Read(b *device.Block) error {
	if s.ctx.Err() == nil {
		if err := s.Source.Read(b); err == nil || s.ctx.Err() == nil {
			return err
		}
	}
	return s.ctx.Err()
}

// Live reports whether the source is a device, whose stream has no end.
func (s *Source) Live() bool { return s.live }

// Close releases the source. A device is told to stop.
func (s *Source) Close() error { return s.closer.Close() }

type closerFunc func() error

func (f closerFunc) Close() error { return f() }

// closeWith closes c when ctx ends, unless the closer returned has done so.
func closeWith(ctx context.Context, c io.Closer) io.Closer {
	unwatch := context.AfterFunc(ctx, func() { c.Close() })
	return closerFunc(func() error {
		if !unwatch() {
			return nil
		}
		return c.Close()
	})
}

// interruptible calls open, but returns as soon as ctx ends. What is opened after
// that is closed.
func interruptible[T io.Closer](ctx context.Context, open func() (T, error)) (T, error) {
	type result struct {
		v   T
		err error
	}
	done := make(chan result)
	go func() {
		v, err := open()
		select {
		case done <- result{v, err}:
		case <-ctx.Done():
			if err == nil {
				v.Close()
			}
		}
	}()
	select {
	case r := <-done:
		return r.v, r.err
	case <-ctx.Done():
		var none T
		return none, ctx.Err()
	}
}
