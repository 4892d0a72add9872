// Package multicast receives and sends IPv4 multicast on every interface. Package net uses
// only one, and on Windows keeps a listener from hearing its own machine.
package multicast

import (
	"context"
	"fmt"
	"net"
	"net/netip"
)

// ListenShared listens on a UDP address that other programs may listen on too. For the
// address of a group, it listens on that port of every address, and joins nothing.
func ListenShared(address netip.AddrPort) (*net.UDPConn, error) {
	conn, err := (&net.ListenConfig{Control: share}).ListenPacket(context.Background(), "udp4", address.String())
	if err != nil {
		return nil, err
	}
	return conn.(*net.UDPConn), nil
}

// Join has conn receive a group. It fails only if that works on no interface.
func Join(conn *net.UDPConn, group netip.Addr) error {
	// The default interface comes first, since a socket has few memberships.
	err := join(conn, group, netip.IPv4Unspecified())
	for _, via := range interfaces() {
		if join(conn, group, via) == nil {
			err = nil
		}
	}
	if err != nil {
		return fmt.Errorf("joining the group %v: %w", group, err)
	}
	return nil
}

// Send sends a datagram to a group, through each interface that allows it.
func Send(conn *net.UDPConn, datagram []byte, group netip.AddrPort, ttl int) {
	for _, via := range interfaces() {
		if route(conn, via, ttl) == nil {
			_, _ = conn.WriteToUDPAddrPort(datagram, group)
		}
	}
}

// interfaces returns an IPv4 address of each interface that is up.
func interfaces() []netip.Addr {
	var found []netip.Addr
	all, _ := net.Interfaces() // If they cannot be listed, there are none.
	for _, i := range all {
		if i.Flags&net.FlagUp == 0 || i.Flags&(net.FlagMulticast|net.FlagLoopback) == 0 {
			continue
		}
		addresses, _ := i.Addrs()
		for _, a := range addresses {
			if prefix, err := netip.ParsePrefix(a.String()); err == nil && prefix.Addr().Is4() {
				found = append(found, prefix.Addr())
				break
			}
		}
	}
	return found
}
