package session

import (
	"math"
	"slices"

	"github.com/vigil/vigil/detect"
	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/features"
	"github.com/vigil/vigil/internal/blocks"
)

// maxColumns is about one for each pixel across a report.
const maxColumns = 1200

// A series keeps the mean of vectors in each column of time. The columns double in
// width whenever there would be too many.
type series struct {
	step    float64 // seconds in a column
	columns []mean
}

type mean struct {
	sum   []float64
	count int
}

func (m *mean) add(sum []float64, count int) {
	if m.sum == nil && count > 0 {
		m.sum = make([]float64, len(sum))
	}
	for i, v := range sum {
		m.sum[i] += v
	}
	m.count += count
}

// reach widens the columns until they can hold the time t.
func (s *series) reach(t float64) {
	for t >= maxColumns*s.step {
		merged := make([]mean, (len(s.columns)+1)/2)
		for i, m := range s.columns {
			merged[i/2].add(m.sum, m.count)
		}
		s.columns, s.step = merged, 2*s.step
	}
}

func (s *series) add(t float64, values ...float64) {
	s.reach(t)
	i := int(t / s.step)
	for len(s.columns) <= i {
		s.columns = append(s.columns, mean{})
	}
	s.columns[i].add(values, 1)
}

// means returns a vector for each column of a run of so many seconds, or nil where
// there is none.
func (s *series) means(duration float64) [][]float64 {
	if len(s.columns) == 0 {
		return nil
	}
	s.reach(duration)
	means := make([][]float64, max(len(s.columns), int(math.Round(duration/s.step))))
	for i, m := range s.columns {
		means[i] = slices.Clone(m.sum)
		for k := range means[i] {
			means[i][k] /= float64(m.count)
		}
	}
	return means
}

const (
	spectrumSeconds = 2
	spectrumHops    = 4  // in a window
	topFrequency    = 30 // Hz
)

// A spectrogram keeps the log power of one lead, from Hann windows of 2 s.
type spectrogram struct {
	series
	lead   detect.Lead
	stream *features.Spectrogram
	frames int // so far
	power  []float64
}

// newSpectrogram returns one of the first lead that is fast enough, or nil.
func newSpectrogram(channels []device.Channel, leads []detect.Lead) *spectrogram {
	for _, l := range leads {
		rate := channels[l.Index].Rate
		n := int(math.Round(spectrumSeconds * rate))
		stream, err := features.NewSpectrogram(rate, features.SpectrogramSettings{Segment: n, Hop: n / spectrumHops})
		if err == nil && rate > 2*topFrequency {
			return &spectrogram{series: series{step: float64(n/spectrumHops) / rate}, lead: l, stream: stream}
		}
	}
	return nil
}

// add leaves out the frames that are flat or have lost a sample.
func (s *spectrogram) add(b *device.Block) {
	if s.lead.Index >= len(b.Samples) {
		return
	}
	s.power = s.stream.Append(s.power[:0], blocks.InContact(b, s.lead.Index))
	for frame := range slices.Chunk(s.power, s.stream.Bins()) {
		power := frame[1 : 1+spectrumSeconds*topFrequency]
		for k, p := range power {
			power[k] = 10 * math.Log10(p)
		}
		if !slices.ContainsFunc(power, func(dB float64) bool { return !(math.Abs(dB) < 250) }) {
			s.series.add(s.stream.Time(s.frames)+s.step/100, power...)
		}
		s.frames++
	}
}
