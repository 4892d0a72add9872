package lsl

import (
	"errors"
	"fmt"
	"net"
	"net/netip"
	"strings"

	"github.com/vigil/vigil/device/internal/multicast"
)

// listenForQueries listens on the port that all outlets share.
func (s *scope) listenForQueries() (*net.UDPConn, error) {
	if s.Local {
		return multicast.ListenShared(netip.AddrPortFrom(s.listen, uint16(s.DiscoveryPort)))
	}
	conn, err := multicast.ListenShared(netip.AddrPortFrom(groups[0], uint16(s.DiscoveryPort)))
	if err != nil {
		return nil, err
	}
	for _, group := range groups {
		_ = multicast.Join(conn, group) // Broadcast and unicast remain.
	}
	return conn, nil
}

// answerDatagrams answers queries and time probes until conn is closed.
func (o *Outlet) answerDatagrams(conn *net.UDPConn) {
	request := make([]byte, maxDatagram)
	for {
		n, from, err := conn.ReadFromUDPAddrPort(request)
		if errors.Is(err, net.ErrClosed) {
			return
		}
		// Other errors concern one datagram, such as an earlier reply that was refused.
		if reply, port := o.answer(string(request[:max(n, 0)]), from.Port()); reply != nil {
			_, _ = conn.WriteToUDPAddrPort(reply, netip.AddrPortFrom(from.Addr(), port)) // The inlet asks again.
		}
	}
}

// answer returns the reply to a datagram from the given port, if it has one, and the
// port to which that goes.
func (o *Outlet) answer(request string, from uint16) (reply []byte, to uint16) {
	received := o.clock.now()
	method, body, _ := strings.Cut(request, "\n")
	switch strings.TrimSpace(method) {
	case shortInfoRequest:
		predicate, sender, _ := strings.Cut(body, "\n")
		var id string
		if _, err := fmt.Sscan(sender, &to, &id); err == nil && o.info.matches(predicate) {
			return fmt.Appendf(nil, "%s\r\n%s", id, o.info.marshal()), to
		}
	case timeRequest:
		if f := strings.Fields(body); len(f) == 2 {
			return fmt.Appendf(nil, " %s %s %.9f %.9f", f[0], f[1], received, o.clock.now()), from
		}
	}
	return nil, 0
}
