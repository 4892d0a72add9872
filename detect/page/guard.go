package page

import (
	"crypto/subtle"
	"net"
	"net/http"
	"net/netip"
	"net/url"
	"slices"
	"strings"
)

// protect decides who may see the page, since EEG is health data.
func protect(o Options, next http.Handler) http.Handler {
	names := []string{"localhost"}
	for _, host := range o.Hosts {
		if name := hostOf(host); name != "" {
			names = append(names, name)
		}
	}
	// Any other name may be that of a web site which has pointed it here, so as to read
	// the page as its own. The port is free, because a tunnel changes it.
	knows := func(host string) bool {
		if ip, err := netip.ParseAddr(host); err == nil {
			return ip.IsLoopback() || o.Token != ""
		}
		return slices.Contains(names, host)
	}
	next = http.NewCrossOriginProtection().Handler(next)
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		h := w.Header()
		h.Set("Content-Security-Policy", policy)
		h.Set("Cache-Control", "no-store")
		h.Set("Cross-Origin-Resource-Policy", "same-origin")
		h.Set("Referrer-Policy", "no-referrer")
		h.Set("X-Content-Type-Options", "nosniff")
		switch token := r.URL.Query().Get("token"); {
		case o.Token == "" && fromOutside(r):
			http.Error(w, "This page has no token, so only its own machine may see it.", http.StatusForbidden)
		case !knows(hostOf(r.Host)):
			http.Error(w, "This server does not go by that name. Open the address that the monitor printed.", http.StatusForbidden)
		case o.Token != "" && subtle.ConstantTimeCompare([]byte(token), []byte(o.Token)) != 1:
			http.Error(w, "The token is missing or old. Open the address that the monitor printed.", http.StatusForbidden)
		default:
			next.ServeHTTP(w, r)
		}
	})
}

func hostOf(address string) string {
	return strings.ToLower(strings.TrimSuffix((&url.URL{Host: address}).Hostname(), "."))
}

// fromOutside reports whether r came in at an address other than loopback, whatever its
// Host header claims.
func fromOutside(r *http.Request) bool {
	local, ok := r.Context().Value(http.LocalAddrContextKey).(*net.TCPAddr)
	return ok && !local.IP.IsLoopback()
}
