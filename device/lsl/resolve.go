package lsl

import (
	"bytes"
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"maps"
	"net"
	"net/netip"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/vigil/vigil/device/internal/multicast"
)

const (
	maxStreams = 1024

	// A query is repeated after firstWave, and then ever more slowly up to lastWave.
	firstWave = 125 * time.Millisecond
	lastWave  = time.Second
)

// Resolve returns the streams that answer within the given time, in order of name.
// A second is enough on most networks. At most 1024 are returned.
func Resolve(ctx context.Context, n *Network, wait time.Duration) ([]Stream, error) {
	return resolve(ctx, n, wait, func(Stream) bool { return false })
}

// resolve is Resolve, but ends early once the answers to a query include a wanted one.
func resolve(ctx context.Context, n *Network, wait time.Duration, wanted func(Stream) bool) ([]Stream, error) {
	s, err := newScope(ctx, n)
	if err != nil {
		return nil, err
	}
	// Laboratories open their firewalls for the range of ports, so replies come to it.
	packets, err := listenInRange(s, net.ListenPacket, "udp4")
	if err != nil {
		return nil, err
	}
	defer packets.Close() //nolint:errcheck // Nothing is pending.
	defer context.AfterFunc(ctx, func() { _ = packets.Close() })()

	r := resolver{scope: s, conn: packets.(*net.UDPConn), id: rand.Text(), found: map[string]Stream{}}
	var streams []Stream
	end := time.Now().Add(wait)
	for pause := firstWave; time.Now().Before(end) && !slices.ContainsFunc(streams, wanted); pause = min(2*pause, lastWave) {
		r.ask()
		r.collect(min(pause, time.Until(end)))
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		streams = slices.SortedFunc(maps.Values(r.found), func(a, b Stream) int {
			return cmp.Or(cmp.Compare(a.Name, b.Name), cmp.Compare(a.Host, b.Host), cmp.Compare(a.SourceID, b.SourceID), cmp.Compare(a.uid, b.uid))
		})
	}
	return streams, nil
}

// A resolver is one search for streams.
type resolver struct {
	*scope
	conn  *net.UDPConn
	id    string
	found map[string]Stream // by UID
}

// ask sends the query everywhere. Few machines have a route to every address, so
// failures are expected.
func (r *resolver) ask() {
	var predicate string
	if r.Session != "" && !strings.Contains(r.Session, "'") {
		predicate = "session_id='" + r.Session + "'"
	}
	request := fmt.Appendf(nil, "%s\r\n%s\r\n%d %s\r\n", shortInfoRequest, predicate, r.conn.LocalAddr().(*net.UDPAddr).Port, r.id)
	send := func(to netip.Addr, port int) {
		_, _ = r.conn.WriteToUDPAddrPort(request, netip.AddrPortFrom(to, uint16(port)))
	}
	for _, host := range r.hosts {
		// A unicast to the shared port reaches only one outlet, so each is asked on its own.
		send(host, r.DiscoveryPort)
		for i := range r.PortRange {
			send(host, r.BasePort+i)
		}
	}
	if r.Local {
		return
	}
	send(broadcast, r.DiscoveryPort)
	for _, group := range groups {
		multicast.Send(r.conn, request, netip.AddrPortFrom(group, uint16(r.DiscoveryPort)), r.TTL)
	}
}

// collect takes replies for the given time.
func (r *resolver) collect(wait time.Duration) {
	_ = r.conn.SetReadDeadline(time.Now().Add(wait)) // It fails only if Read will.
	reply := make([]byte, maxDatagram)
	for {
		n, from, err := r.conn.ReadFromUDPAddrPort(reply)
		if errors.Is(err, os.ErrDeadlineExceeded) || errors.Is(err, net.ErrClosed) {
			return
		}
		if err == nil {
			r.take(reply[:n], from.Addr().Unmap())
		}
	}
}

func (r *resolver) take(reply []byte, from netip.Addr) {
	id, text, _ := bytes.Cut(reply, []byte("\n"))
	if string(bytes.TrimSpace(id)) != r.id || len(r.found) == maxStreams {
		return
	}
	info, err := parseInfo(text)
	if err != nil || info.UID == "" || r.Session != "" && info.Session != r.Session {
		return
	}
	// An outlet answers by every route, and the first is likely to be the quickest.
	if _, known := r.found[info.UID]; !known {
		r.found[info.UID] = info.stream(from)
	}
}
