// Package page serves the monitor's live page.
//
// The detector's goroutine only writes to a board in memory. Each viewer has a
// goroutine that copies from it, so no viewer can hold up detection.
package page

import (
	"context"
	"crypto/rand"
	"encoding/json"
	"fmt"
	"io"
	"log"
	"net"
	"net/http"
	"strconv"
	"sync/atomic"
	"time"
)

const (
	maxViewers = 32
	frameGap   = 100 * time.Millisecond

	// patience is how long a viewer may take over a request or a frame.
	patience = 10 * time.Second
)

// A Server serves the page for one run.
type Server struct {
	*board
	guard   guard
	http    http.Server
	viewers chan struct{} // holds a value for each
	closing chan struct{}
	start   atomic.Bool
}

// Listen serves the page at a TCP address until the server is closed.
func Listen(address string, a About) (*Server, error) {
	l, err := net.Listen("tcp", address)
	if err != nil {
		return nil, err
	}
	s := newServer(newGuard(address, l.Addr().(*net.TCPAddr).AddrPort()), a)
	go s.http.Serve(l) //nolint:errcheck // It retries what can be retried, and a page shows that it is cut off.
	return s, nil
}

func newServer(g guard, a About) *Server {
	s := &Server{board: newBoard(rand.Text(), a), guard: g, viewers: make(chan struct{}, maxViewers), closing: make(chan struct{})}
	mux := http.NewServeMux()
	mux.HandleFunc("GET /{$}", serveDocument)
	mux.HandleFunc("GET /state", s.serveState)
	mux.HandleFunc("GET /events", s.serveEvents)
	mux.HandleFunc("POST /acknowledge", s.serveAcknowledge)
	mux.HandleFunc("POST /start", s.serveStart)
	s.http = http.Server{
		Handler: g.protect(mux), ErrorLog: log.New(io.Discard, "", 0),
		ReadHeaderTimeout: patience, WriteTimeout: patience, IdleTimeout: time.Minute, MaxHeaderBytes: 1 << 16,
	}
	return s
}

// Private reports whether only this machine can reach the page.
func (s *Server) Private() bool { return s.guard.token == "" }

// URLs returns the addresses to open, with the token if one is needed.
func (s *Server) URLs() []string { return s.guard.urls() }

// StartAsked reports whether a viewer has asked, since the last call, for the
// calibration to start.
func (s *Server) StartAsked() bool { return s.start.Swap(false) }

// Close tells the viewers that the run has ended, and waits a second at most for
// them to hear it.
func (s *Server) Close() error {
	s.end()
	close(s.closing)
	ctx, cancel := context.WithTimeout(context.Background(), time.Second)
	defer cancel()
	if s.http.Shutdown(ctx) == nil {
		return nil
	}
	return s.http.Close()
}

func (s *Server) serveState(w http.ResponseWriter, _ *http.Request) {
	w.Header().Set("Content-Type", "application/json")
	_ = json.NewEncoder(w).Encode(s.frame(new(cursor))) // It fails only if the viewer has gone.
}

// serveEvents sends frames as server-sent events. A viewer that falls behind gets
// fewer and larger frames, and one that stops reading is dropped.
func (s *Server) serveEvents(w http.ResponseWriter, r *http.Request) {
	select {
	case s.viewers <- struct{}{}:
		defer func() { <-s.viewers }()
	default:
		http.Error(w, fmt.Sprintf("There are already %d viewers.", maxViewers), http.StatusServiceUnavailable)
		return
	}
	w.Header().Set("Content-Type", "text/event-stream")
	var seen cursor
	for ticks := time.Tick(frameGap); r.Method == http.MethodGet; {
		f := s.frame(&seen)
		if send(w, f) != nil || f.Ended {
			return
		}
		select {
		case <-ticks:
		case <-s.closing:
		case <-r.Context().Done():
			return
		}
	}
}

func send(w http.ResponseWriter, f frame) error {
	data, err := json.Marshal(f)
	if err != nil {
		return err
	}
	control := http.NewResponseController(w)
	if err := control.SetWriteDeadline(time.Now().Add(patience)); err != nil {
		return err
	}
	if _, err := fmt.Fprintf(w, "data: %s\n\n", data); err != nil {
		return err
	}
	return control.Flush()
}

func (s *Server) serveAcknowledge(w http.ResponseWriter, r *http.Request) {
	switch id, err := strconv.Atoi(r.URL.Query().Get("alarm")); {
	case err != nil:
		http.Error(w, "Give the alarm's id, as in ?alarm=1.", http.StatusBadRequest)
	case !s.acknowledge(id):
		http.Error(w, "That is not the present alarm.", http.StatusConflict)
	default:
		w.WriteHeader(http.StatusNoContent)
	}
}

func (s *Server) serveStart(w http.ResponseWriter, _ *http.Request) {
	s.start.Store(true)
	w.WriteHeader(http.StatusNoContent)
}
