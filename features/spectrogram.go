package features

import (
	"cmp"
	"math"
	"slices"

	"github.com/vigil/vigil/internal/vec"
)

// SpectrogramSettings are the settings of [NewSpectrogram]. The zero value gives
// half-overlapping segments, each less its mean and under a Hann window.
type SpectrogramSettings struct {
	// Segment is the number of samples in a frame's segment, from 2 to 2²². The
	// default is two seconds, rounded up to a power of two. Even lengths with no
	// prime factor above 5, such as 200, 256 and 500, are the fastest by far.
	Segment int

	// Hop is the number of samples from one segment to the next. The default is
	// half a segment, rounded up.
	Hop int

	Window Window

	// KeepMean leaves the mean of each segment in.
	KeepMean bool

	// TimeBandwidth, if not zero, selects Thomson's multitaper method in place of
	// Window: the plain mean of the periodograms under several Slepian sequences,
	// those of SciPy's windows.dpss. It is their NW, commonly 2 to 4. The estimate
	// is smoothed over ±NW bins, and its variance falls with the number of tapers.
	TimeBandwidth float64

	// Tapers is that number: at most 256, and 2²³ values in all. The default is
	// ⌊2·NW⌋ - 1, and at least one; further tapers leak.
	Tapers int
}

// A Spectrogram gives the power spectral density of each segment of a signal, for
// a whole recording or for a stream. A frame is the Bins values of one segment,
// and frames follow one another in one slice, as the rows of a matrix do.
//
// The values are those of SciPy's spectrogram, transposed, given the same window
// and a noverlap of Segment - Hop. Nothing is padded: frame i covers the samples
// from i·Hop, and exists once the last of them has come. A lost sample makes the
// frames that cover it NaN, and no others.
//
// A Spectrogram allocates nothing once made, and belongs to one goroutine.
type Spectrogram struct {
	frame *Spectrum
	rate  float64
	lanes *vec.OctetFFT // nil unless it suits the segment

	pending []float64 // the stream's samples since the start of the next frame
	skip    int       // samples to come before that start, if the hop leaves gaps
}

// NewSpectrogram returns a spectrogram for a signal at rate Hz.
func NewSpectrogram(rate float64, s SpectrogramSettings) (*Spectrogram, error) {
	if err := checkRate(rate); err != nil {
		return nil, err
	}
	n := cmp.Or(s.Segment, int(min(max(math.Exp2(math.Ceil(math.Log2(2*rate))), 2), maxSegment)))
	frame, err := newSpectrum(n, rate, s)
	if err != nil {
		return nil, err
	}
	g := &Spectrogram{frame: frame, rate: rate, pending: make([]float64, 0, n)}
	// Eight long segments overflow the caches, and a power of two is fast enough alone.
	if vec.Vectorized() && (n <= 1<<10 || n <= 1<<16 && n&(n-1) != 0) {
		g.lanes = vec.NewOctetFFT(n)
	}
	return g, nil
}

// Spectrum returns the plan of one frame. It knows the frequencies of the bins,
// and measures a frame: its band powers, peak, edge and so on.
func (g *Spectrogram) Spectrum() *Spectrum { return g.frame }

// Bins returns the number of values in a frame: half a segment, plus one.
func (g *Spectrogram) Bins() int { return g.frame.Bins() }

// Frames returns the number of frames in a signal of n samples.
func (g *Spectrogram) Frames(n int) int {
	if n < g.frame.n {
		return 0
	}
	return (n-g.frame.n)/g.frame.hop + 1
}

// Time returns the middle of frame i, in seconds from the first sample.
func (g *Spectrogram) Time(i int) float64 {
	return (float64(i)*float64(g.frame.hop) + float64(g.frame.n)/2) / g.rate
}

// Transform returns the frames of the whole signal x, in µV²/Hz for x in µV. It
// leaves the stream of [Spectrogram.Append] as it is.
//
// The result is stored in dst, which is allocated if nil and must not overlap x.
// Transform panics if dst has another length than Frames(len(x))·Bins().
func (g *Spectrogram) Transform(dst, x []float64) []float64 {
	frames, bins := g.Frames(len(x)), g.Bins()
	dst = destination(dst, frames*bins)
	for i := 0; i < frames; i += 8 {
		g.densities(dst[i*bins:min(i+8, frames)*bins], x[i*g.frame.hop:])
	}
	return dst
}

// densities fills dst with up to eight frames, of which the first begins with x.
func (g *Spectrogram) densities(dst, x []float64) {
	p, bins := g.frame, g.Bins()
	count := len(dst) / bins
	if g.lanes == nil {
		for i := range count {
			p.Density(dst[i*bins:][:bins], x[i*p.hop:][:p.n])
		}
		return
	}
	var segments [8][]float64
	var origins [8]float64
	for i := range count {
		segments[i] = x[i*p.hop:][:p.n]
		origins[i] = p.origin(segments[i])
	}
	g.lanes.Powers(dst, segments[:count], origins[:count], p.tapers)
	for frame := range slices.Chunk(dst, bins) {
		p.halveEnds(frame)
	}
}

// Append takes the next block of a stream, of any length, and appends to dst the
// frames that end within it. They are exactly those of Transform, however the
// stream is cut. It allocates only if dst lacks the room.
func (g *Spectrogram) Append(dst, x []float64) []float64 {
	n, hop, bins := g.frame.n, g.frame.hop, g.Bins()
	for {
		skipped := min(g.skip, len(x))
		g.skip, x = g.skip-skipped, x[skipped:]
		taken := min(n-len(g.pending), len(x))
		g.pending, x = append(g.pending, x[:taken]...), x[taken:]
		if len(g.pending) < n {
			return dst
		}
		dst = slices.Grow(dst, bins)[:len(dst)+bins]
		g.densities(dst[len(dst)-bins:], g.pending)
		g.pending, g.skip = append(g.pending[:0], g.pending[min(hop, n):]...), max(hop-n, 0)
	}
}

// Reset returns g to the start of a stream.
func (g *Spectrogram) Reset() { g.pending, g.skip = g.pending[:0], 0 }
