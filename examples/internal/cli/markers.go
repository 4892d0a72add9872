package cli

import (
	"time"

	"github.com/vigil/vigil/detect"
	"github.com/vigil/vigil/detect/session"
	"github.com/vigil/vigil/device/lsl"
)

// markers publishes the kind of each event by Lab Streaming Layer, stamped with the
// time of its decision. PERCLOS, which comes every second, is left out.
type markers struct{ *lsl.Outlet }

func newMarkers(name string) (markers, error) {
	outlet, err := lsl.NewOutlet(name, nil)
	return markers{outlet}, err
}

func (m markers) Observe(u session.Update) {
	for _, e := range u.Events {
		if e.Kind != detect.PERCLOS {
			m.Push(string(e.Kind), time.Now())
		}
	}
}
