package page

import (
	"crypto/rand"
	"crypto/subtle"
	"net"
	"net/http"
	"net/netip"
	"net/url"
	"os"
	"slices"
	"strings"
)

// A guard decides who may see the page, since EEG is health data.
type guard struct {
	bound netip.AddrPort
	names []string // by which the server may be called, in lower case
	token string   // empty on loopback
}

// newGuard returns the guard of a server that asked for one address and was bound
// to the other.
func newGuard(asked string, bound netip.AddrPort) guard {
	g := guard{bound: netip.AddrPortFrom(bound.Addr().Unmap(), bound.Port()), names: []string{"localhost"}}
	if name := hostOf(asked); name != "" {
		g.names = append(g.names, name)
	}
	if g.bound.Addr().IsLoopback() {
		return g
	}
	g.token = rand.Text()
	if name, err := os.Hostname(); err == nil {
		g.names = append(g.names, strings.ToLower(name), strings.ToLower(name)+".local")
	}
	return g
}

func hostOf(address string) string {
	return strings.ToLower(strings.TrimSuffix((&url.URL{Host: address}).Hostname(), "."))
}

// knows reports whether a Host header means this server. Any other name may be
// that of a web site which has pointed it here, so as to read the page as its own.
// The port is free, because a tunnel changes it.
func (g guard) knows(header string) bool {
	host := hostOf(header)
	if ip, err := netip.ParseAddr(host); err == nil {
		return ip.IsLoopback() || g.token != ""
	}
	return slices.Contains(g.names, host)
}

func (g guard) protect(next http.Handler) http.Handler {
	next = http.NewCrossOriginProtection().Handler(next)
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		h := w.Header()
		h.Set("Content-Security-Policy", policy)
		h.Set("Cache-Control", "no-store")
		h.Set("Cross-Origin-Resource-Policy", "same-origin")
		h.Set("Referrer-Policy", "no-referrer")
		h.Set("X-Content-Type-Options", "nosniff")
		switch token := r.URL.Query().Get("token"); {
		case !g.knows(r.Host):
			http.Error(w, "This server does not go by that name. Open the address that the monitor printed.", http.StatusForbidden)
		case g.token != "" && subtle.ConstantTimeCompare([]byte(token), []byte(g.token)) != 1:
			http.Error(w, "The token is missing or old. Open the address that the monitor printed.", http.StatusForbidden)
		default:
			next.ServeHTTP(w, r)
		}
	})
}

func (g guard) urls() []string {
	hosts := []netip.Addr{g.bound.Addr()}
	if g.bound.Addr().IsUnspecified() {
		hosts = ownAddresses()
	}
	var urls []string
	for _, host := range hosts {
		u := url.URL{Scheme: "http", Host: netip.AddrPortFrom(host, g.bound.Port()).String(), Path: "/"}
		if g.token != "" {
			u.RawQuery = "token=" + g.token
		}
		urls = append(urls, u.String())
	}
	return urls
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
