package sleeponset

import (
	"slices"

	"github.com/vigil/vigil/features"
	"github.com/vigil/vigil/features/filter"
)

// The configuration of Lee, Lee and Chung, in the order of their paper.
const (
	// Recording and preprocessing: a Butterworth band-pass filter, and segments that do not overlap.
	paperRate           = 100     // Hz
	paperLow, paperHigh = 0.1, 40 // Hz
	paperOrder          = 4       // of each edge of the filter; the paper is silent
	paperSegment        = 128     // samples

	// Table 2 lists wavelet packet nodes up to 35 Hz for beta, but the text defines it thus.
	paperBetaLow, paperBetaHigh = 13, 20 // Hz

	// Table 3 ends with the regularity of respiration. The paper is silent on its window,
	// and this one holds six to ten breaths.
	respirationSeconds = 30

	// Figure 6: accuracy stops rising at this many features.
	paperFeatures = 12
)

// table4 is the paper's ranking of its sixteen best features by mutual information.
var table4 = [...]string{
	"ABSDELTA EEG2", "TAABRATIO EEG2", "TABRATIO EEG2", "FVBETA EEG2",
	"FVBETA EEG1", "TBRATIO EEG2", "FVDELTA EEG2", "RGPNG",
	"ABSTHETA EEG2", "CGFDELTA EEG2", "FVDELTA EEG1", "SDEG EEG1", // the table writes STDEEG1
	"ABSDELTA EEG1", "RELDELTA EEG2", "FVALPHA EEG2", "TAABRATIO EEG1",
}

// table4Columns returns those of the first n features of Table 4 that are among available.
func table4Columns(n int, available []int) (columns []int) {
	names := features.DrowsinessNames()
	for _, name := range table4[:n] {
		if c := slices.Index(names, name); slices.Contains(available, c) {
			columns = append(columns, c)
		}
	}
	return columns
}

var paperLayout = layout{
	rate: paperRate, window: paperSegment, hop: paperSegment,
	perLead: features.LeadFeatures, extractor: newPackets, names: features.DrowsinessNames,
	filter: func() (*filter.IIR, error) { return filter.BandPass(paperOrder, paperLow, paperHigh, paperRate) },
}

// A packets extracts the 25 features that Table 3 has for a lead, by Haar wavelet packets.
type packets struct{ plan *features.Drowsiness }

func newPackets() (extractor, error) {
	s := features.DrowsinessSettings{Beta: features.Band{Low: paperBetaLow, High: paperBetaHigh}}
	plan, err := features.NewDrowsiness(paperSegment, paperRate, s)
	return &packets{plan}, err
}

func (p *packets) features(dst, window []float64) { p.plan.Lead(dst, window) }

func (p *packets) reset() {}
