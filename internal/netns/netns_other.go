//go:build !linux

package netns

import (
	"context"
	"errors"
	"io"
	"net/netip"
	"os/exec"
)

func start(context.Context, []string, string, io.Writer) (*exec.Cmd, error) {
	return nil, errors.ErrUnsupported
}

func raiseLoopback([]netip.Addr) error { return errors.ErrUnsupported }
