//go:build !unix && !windows

package multicast

import (
	"errors"
	"net"
	"net/netip"
	"syscall"
)

func share(string, string, syscall.RawConn) error     { return errors.ErrUnsupported }
func join(*net.UDPConn, netip.Addr, netip.Addr) error { return errors.ErrUnsupported }
func route(*net.UDPConn, netip.Addr, int) error       { return errors.ErrUnsupported }
