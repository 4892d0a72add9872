package sleeponset

import (
	"github.com/vigil/vigil/features"
	"github.com/vigil/vigil/features/filter"
	"github.com/vigil/vigil/internal/stream"
)

const (
	paperRate    = 100
	paperSegment = 128
	paperOrder   = 4 // of each edge of the band-pass filter, on which the paper is silent
)

var paperLayout = layout{
	rate: paperRate, window: paperSegment, hop: paperSegment,
	perLead: features.LeadFeatures, extractor: newPackets, names: features.DrowsinessNames,
}

// A packets extracts the paper's 25 features of a lead.
type packets struct {
	filter   *filter.Stream
	plan     *features.Drowsiness
	window   stream.Window
	filtered [paperRate]float64
}

func newPackets() (extractor, error) {
	band, err := filter.BandPass(paperOrder, 0.1, 40, paperRate)
	if err != nil {
		return nil, err
	}
	// The paper defines beta as 13–20 Hz, though its Table 2 lists nodes up to 35 Hz.
	s := features.DrowsinessSettings{Beta: features.Band{Low: 13, High: 20}}
	plan, err := features.NewDrowsiness(paperSegment, paperRate, s)
	return &packets{filter: band.Stream(), plan: plan, window: stream.NewWindow(2 * paperSegment)}, err
}

func (p *packets) push(x []float64) { p.window.Push(p.filter.Process(p.filtered[:len(x)], x)...) }

func (p *packets) features(dst []float64, ago int) {
	p.plan.Lead(dst, p.window.Samples()[paperSegment-ago:][:paperSegment])
}

// forget restarts the filter, which would otherwise ring for a minute.
func (p *packets) forget() { p.filter.Reset() }
