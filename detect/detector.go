package detect

import (
	"errors"
	"io"
	"iter"

	"github.com/vigil/vigil/device"
)

// A Detector turns one stream of samples into events. It is causal, gives the
// same events however the stream is cut into blocks, and allocates nothing once
// running. It belongs to one goroutine.
type Detector interface {
	// Process takes the next block of the source that the detector was made for,
	// and appends the events that it decides to dst, in order of time. It neither
	// changes nor keeps b.
	Process(dst []Event, b *device.Block) []Event

	// Reset returns the detector to time zero, as if new.
	Reset()
}

// An Observer is a detector that can be asked what it believes, between blocks. All of vigil's are.
type Observer interface {
	Detector

	// Leads returns the channels in use.
	Leads() []Lead

	// State returns the state last reported, or [Unknown] before the first.
	State() Kind

	// Score rises from 0 to 1 with the evidence for closed eyes or, in a detector of sleep, for that.
	// It is NaN while the state is unknown. Unlike the value of an event, it means the same in
	// every detector.
	Score() float64
}

// A Classifier maps a row of features to a class. Those of packages svm, mlp and
// regress are examples. It must be safe for concurrent use, and not keep x.
type Classifier interface {
	Predict(x []float64) int
}

// A Regressor maps a row of features to a number. Those of packages svm, mlp and
// regress are examples. It must be safe for concurrent use, and not keep x.
type Regressor interface {
	Predict(x []float64) float64
}

// Roles assigns channels to the roles that a detector documents: a role's name
// maps to a channel's label, as [device.Find] matches it. A role left out is
// filled by label, falling back to a near electrode; one mapped to "" stays empty.
type Roles map[string]string

// A Lead is a channel that a detector uses.
type Lead struct {
	Role   string
	Label  string
	Index  int    // among the channels of the source
	Notice string // a sentence for the user if the channel is a stand-in
}

// Events runs d over src to its end. If the source fails, the last pair holds
// its error and no event.
func Events(d Detector, src device.Source) iter.Seq2[Event, error] {
	return func(yield func(Event, error) bool) {
		var (
			block  device.Block
			events []Event
		)
		for {
			if err := src.Read(&block); err != nil {
				if !errors.Is(err, io.EOF) {
					yield(Event{}, err)
				}
				return
			}
			events = d.Process(events[:0], &block)
			for _, e := range events {
				if !yield(e, nil) {
					return
				}
			}
		}
	}
}

// Collect runs d over src to its end and returns the events. With an error it
// returns those that came before it.
func Collect(d Detector, src device.Source) ([]Event, error) {
	var events []Event
	for e, err := range Events(d, src) {
		if err != nil {
			return events, err
		}
		events = append(events, e)
	}
	return events, nil
}
