package page_test

import (
	"context"
	"fmt"
	"log"
	"net/http"

	"github.com/vigil/vigil/detect/page"
	"github.com/vigil/vigil/detect/session"
	"github.com/vigil/vigil/device/sim"
)

// The page takes its place among a program's own routes.
func ExampleNew() {
	src, err := sim.New(sim.Settings{Script: sim.Drive()})
	if err != nil {
		log.Fatal(err)
	}
	p := page.New(page.Options{Source: "driver"})
	mux := http.NewServeMux()
	mux.Handle("/eeg/", http.StripPrefix("/eeg", p))

	s := session.New(session.Options{Observers: []session.Observer{p}})
	if err := s.Run(context.Background(), src); err != nil {
		log.Fatal(err)
	}
	fmt.Println(s.State().End.Outcome)
	// Output: complete
}
