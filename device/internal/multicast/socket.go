//go:build unix || windows

package multicast

import (
	"errors"
	"net"
	"net/netip"
	"syscall"
)

func share(_, _ string, raw syscall.RawConn) error {
	return control(raw, func(fd socket) error { return syscall.SetsockoptInt(fd, syscall.SOL_SOCKET, syscall.SO_REUSEADDR, 1) })
}

func join(conn *net.UDPConn, group, via netip.Addr) error {
	return configure(conn, func(fd socket) error {
		return syscall.SetsockoptIPMreq(fd, syscall.IPPROTO_IP, syscall.IP_ADD_MEMBERSHIP, &syscall.IPMreq{Multiaddr: group.As4(), Interface: via.As4()})
	})
}

func route(conn *net.UDPConn, via netip.Addr, ttl int) error {
	return configure(conn, func(fd socket) error {
		return errors.Join(
			syscall.SetsockoptInet4Addr(fd, syscall.IPPROTO_IP, syscall.IP_MULTICAST_IF, via.As4()),
			syscall.SetsockoptInt(fd, syscall.IPPROTO_IP, syscall.IP_MULTICAST_TTL, ttl),
		)
	})
}

func configure(conn *net.UDPConn, set func(fd socket) error) error {
	raw, err := conn.SyscallConn()
	if err != nil {
		return err
	}
	return control(raw, set)
}

func control(raw syscall.RawConn, set func(fd socket) error) (err error) {
	if failed := raw.Control(func(fd uintptr) { err = set(socket(fd)) }); failed != nil {
		return failed
	}
	return err
}
