package lsl

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net"
	"net/netip"
	"slices"
)

// The addresses that liblsl uses by default.
var (
	loopback  = netip.AddrFrom4([4]byte{127, 0, 0, 1})
	broadcast = netip.AddrFrom4([4]byte{255, 255, 255, 255})
	groups    = []netip.Addr{netip.MustParseAddr("224.0.0.1"), netip.MustParseAddr("224.0.0.183"), netip.MustParseAddr("239.255.172.215")}
)

const (
	defaultSession = "default"
	maxDatagram    = 1 << 16
)

// A Network says where streams are sought and offered. The zero value is liblsl's
// default: the local network, by broadcast and multicast.
//
// Functions take a pointer to one. Nil stands for liblsl's configuration file, or
// for the zero value if there is none; see the package's documentation.
type Network struct {
	// Local turns broadcast and multicast off. Unless a peer is another machine,
	// nothing is then sent to or accepted from any address but loopback.
	Local bool

	// Peers are the names or IPv4 addresses of hosts that are asked directly, for
	// networks that pass no multicast.
	Peers []string

	// Session separates the programs that share a network. If it is empty, an
	// outlet is in the session "default", and an inlet prefers that to the others.
	Session string

	// TTL is the time to live of multicast queries. The default is 24.
	TTL int

	// DiscoveryPort is shared by all outlets. Each also takes a TCP and a UDP port
	// among the PortRange ports from BasePort. The defaults are 16571, 16572 and 32.
	DiscoveryPort, BasePort, PortRange int
}

// A scope is a Network with its defaults filled in and its peers looked up.
type scope struct {
	Network
	hosts  []netip.Addr // that are asked directly, this one included
	listen netip.Addr
}

func newScope(ctx context.Context, n *Network) (*scope, error) {
	if n == nil {
		var err error
		if n, err = loadConfig(); err != nil {
			return nil, err
		}
	}
	s := &scope{Network: *n, hosts: []netip.Addr{loopback}, listen: netip.IPv4Unspecified()}
	s.TTL = cmp.Or(s.TTL, 24)
	s.DiscoveryPort, s.BasePort, s.PortRange = cmp.Or(s.DiscoveryPort, 16571), cmp.Or(s.BasePort, 16572), cmp.Or(s.PortRange, 32)
	if min(s.DiscoveryPort, s.BasePort, s.PortRange) < 0 || max(s.DiscoveryPort, s.BasePort, s.PortRange, s.BasePort+s.PortRange-1) > 65535 {
		return nil, errors.New("lsl: a port is outside 1 to 65535")
	}
	for _, peer := range s.Peers {
		// A laboratory's list names machines that are off, which is no reason to fail.
		addresses, _ := net.DefaultResolver.LookupNetIP(ctx, "ip4", peer)
		for _, a := range addresses {
			if a = a.Unmap(); !slices.Contains(s.hosts, a) {
				s.hosts = append(s.hosts, a)
			}
		}
	}
	if s.Local && !slices.ContainsFunc(s.hosts, func(a netip.Addr) bool { return !a.IsLoopback() }) {
		s.listen = loopback
	}
	return s, nil
}

// address returns the given port of the address on which s listens.
func (s *scope) address(port int) string { return netip.AddrPortFrom(s.listen, uint16(port)).String() }

// listenInRange listens on the first free port of the range, or else on any.
func listenInRange[T any](s *scope, listen func(network, address string) (T, error), network string) (T, error) {
	for port := s.BasePort; port < s.BasePort+s.PortRange; port++ {
		if l, err := listen(network, s.address(port)); err == nil {
			return l, nil
		}
	}
	l, err := listen(network, s.address(0))
	if err != nil {
		err = fmt.Errorf("lsl: %w", err)
	}
	return l, err
}
