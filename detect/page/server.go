package page

import (
	"context"
	"crypto/rand"
	"io"
	"log"
	"net"
	"net/http"
	"net/netip"
	"net/url"
	"os"
	"slices"
	"time"
)

// farewell is how long a server that closes waits for its viewers.
const farewell = 2 * time.Second

// A Server serves a [Page] at an address of its own.
type Server struct {
	*Page
	bound netip.AddrPort
	token string
	http  http.Server
}

// Listen serves a new page at a TCP address until the server is closed. Beyond loopback
// it makes up a token if the options have none, and also answers to the machine's name.
func Listen(address string, o Options) (*Server, error) {
	l, err := net.Listen("tcp", address)
	if err != nil {
		return nil, err
	}
	s := newServer(address, l.Addr().(*net.TCPAddr).AddrPort(), o)
	go s.http.Serve(l) //nolint:errcheck // It retries what can be retried, and a page shows that it is cut off.
	return s, nil
}

// newServer returns a server that asked for one address and was bound to the other.
func newServer(asked string, bound netip.AddrPort, o Options) *Server {
	bound = netip.AddrPortFrom(bound.Addr().Unmap(), bound.Port())
	o.Hosts = append(slices.Clone(o.Hosts), asked)
	if !bound.Addr().IsLoopback() {
		if o.Token == "" {
			o.Token = rand.Text()
		}
		if name, err := os.Hostname(); err == nil {
			o.Hosts = append(o.Hosts, name, name+".local")
		}
	}
	s := &Server{Page: New(o), bound: bound, token: o.Token}
	s.http = http.Server{
		Handler: s.Page, ErrorLog: log.New(io.Discard, "", 0),
		ReadHeaderTimeout: patience, WriteTimeout: patience, IdleTimeout: time.Minute, MaxHeaderBytes: 1 << 16,
	}
	return s
}

// Private reports whether only this machine can reach the page.
func (s *Server) Private() bool { return s.bound.Addr().IsLoopback() }

// URLs returns the addresses to open, with the token if one is needed.
func (s *Server) URLs() []string {
	hosts := []netip.Addr{s.bound.Addr()}
	if s.bound.Addr().IsUnspecified() {
		hosts = ownAddresses()
	}
	var urls []string
	for _, host := range hosts {
		u := url.URL{Scheme: "http", Host: netip.AddrPortFrom(host, s.bound.Port()).String(), Path: "/"}
		if s.token != "" {
			u.RawQuery = "token=" + url.QueryEscape(s.token)
		}
		urls = append(urls, u.String())
	}
	return urls
}

// Close tells the viewers that the run has ended, as stopped if the session has not,
// and waits 2 s at most for them to hear it.
func (s *Server) Close() error {
	s.board.stop()
	ctx, cancel := context.WithTimeout(context.Background(), farewell)
	defer cancel()
	for !s.viewers.finished() && ctx.Err() == nil {
		time.Sleep(frameGap / 5)
	}
	if s.http.Shutdown(ctx) == nil {
		return nil
	}
	return s.http.Close()
}

// ownAddresses returns the IPv4 addresses at which a phone might find this machine,
// or that of loopback if there are none.
func ownAddresses() []netip.Addr {
	var own []netip.Addr
	all, _ := net.InterfaceAddrs()
	for _, a := range all {
		if p, err := netip.ParsePrefix(a.String()); err == nil && p.Addr().Is4() && p.Addr().IsGlobalUnicast() {
			own = append(own, p.Addr())
		}
	}
	if len(own) == 0 {
		return []netip.Addr{netip.AddrFrom4([4]byte{127, 0, 0, 1})}
	}
	return own
}
