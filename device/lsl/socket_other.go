//go:build !unix && !windows

package lsl

import (
	"net"
	"net/netip"
	"syscall"
)

func sharePort(string, string, syscall.RawConn) error { return nil }
func joinGroup(*net.UDPConn, netip.Addr, netip.Addr)  {}
func multicastVia(*net.UDPConn, netip.Addr, int)      {}
