//go:build unix || windows

package lsl

import (
	"net"
	"net/netip"
	"syscall"
)

// The options below are set as far as the system allows. Discovery tries several
// ways at once, and goes on with those that work.

// sharePort lets all the outlets of a machine listen on one port.
func sharePort(_, _ string, raw syscall.RawConn) error { return raw.Control(setReuse) }

// joinGroup has conn receive a multicast group on the interface with the given address.
func joinGroup(conn *net.UDPConn, group, via netip.Addr) {
	control(conn, func(fd socket) {
		_ = syscall.SetsockoptIPMreq(fd, syscall.IPPROTO_IP, syscall.IP_ADD_MEMBERSHIP, &syscall.IPMreq{Multiaddr: group.As4(), Interface: via.As4()})
	})
}

// multicastVia has conn send its multicasts through the interface with the given address.
func multicastVia(conn *net.UDPConn, via netip.Addr, ttl int) {
	control(conn, func(fd socket) {
		_ = syscall.SetsockoptInet4Addr(fd, syscall.IPPROTO_IP, syscall.IP_MULTICAST_IF, via.As4())
		_ = syscall.SetsockoptInt(fd, syscall.IPPROTO_IP, syscall.IP_MULTICAST_TTL, ttl)
	})
}

func control(conn *net.UDPConn, set func(fd socket)) {
	if raw, err := conn.SyscallConn(); err == nil {
		_ = raw.Control(func(fd uintptr) { set(socket(fd)) })
	}
}

func setReuse(fd uintptr) {
	_ = syscall.SetsockoptInt(socket(fd), syscall.SOL_SOCKET, syscall.SO_REUSEADDR, 1)
}
