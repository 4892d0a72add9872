package features

import (
	"cmp"
	"fmt"
	"math"
	"math/bits"
)

// The numbers of features that a [Drowsiness] gives.
const (
	LeadFeatures       = 25
	DrowsinessFeatures = 2*LeadFeatures + 1
)

const (
	packetLevel = 6
	packetNodes = 1 << packetLevel
)

// DrowsinessNames returns the names of the features in their order, as Table 3
// of the sleep-onset paper has them: "MEEG EEG1" to "FVBETA EEG1", the same 25
// for EEG2, and "RGPNG". For each lead they are
//
//	MEEG SDEG SKEEG KREEG ZCEEG   Mean, StdDev, Skewness, Kurtosis, ZeroCrossings
//	ABS DELTA THETA BETA ALPHA    power of each band, in µV²
//	REL DELTA THETA BETA ALPHA    its share of the four
//	ABRATIO TBRATIO               α/β, θ/β
//	TABRATIO TAABRATIO            (θ+α)/β, (θ+α)/(α+β)
//	CGF DELTA THETA ALPHA BETA    centre of gravity, in Hz
//	FV DELTA THETA ALPHA BETA     frequency variability, in Hz²
//
// The table puts beta before alpha among the powers, and so does this order.
func DrowsinessNames() []string {
	var names []string
	for _, lead := range []string{" EEG1", " EEG2"} {
		for _, name := range [LeadFeatures]string{
			"MEEG", "SDEG", "SKEEG", "KREEG", "ZCEEG",
			"ABSDELTA", "ABSTHETA", "ABSBETA", "ABSALPHA",
			"RELDELTA", "RELTHETA", "RELBETA", "RELALPHA",
			"ABRATIO", "TBRATIO", "TABRATIO", "TAABRATIO",
			"CGFDELTA", "CGFTHETA", "CGFALPHA", "CGFBETA",
			"FVDELTA", "FVTHETA", "FVALPHA", "FVBETA",
		} {
			names = append(names, name+lead)
		}
	}
	return append(names, "RGPNG")
}

// DrowsinessSettings are the settings of [NewDrowsiness].
type DrowsinessSettings struct {
	// A band takes the packet nodes whose centres lie in it. The defaults are 0–4,
	// 4–7.8, 7.8–13 and 13–35 Hz, which at 100 Hz are the paper's nodes 1–5, 6–10,
	// 11–17 and 18–45. The paper calls the last 13–20 Hz; ask for that band to get
	// nodes 18–26.
	Delta, Theta, Alpha, Beta Band
}

// A Drowsiness computes the features of the sleep-onset method (Sensors 14, 2014)
// from segments of one length. It is immutable and safe to share.
//
// Its spectrum is the Haar wavelet packet transform to level 6: 64 nodes in order
// of frequency, each rate/128 Hz wide and placed at its centre. The power of a
// node is the sum of its squared coefficients over the length of the segment, so
// the nodes add up to the mean of x². This follows the paper's Equation 2, and not
// its text, which speaks of mean absolute values. Haar nodes leak much of a tone
// to other nodes; a [Spectrum] separates bands far better.
type Drowsiness struct {
	n     int
	step  float64   // Hz between nodes
	nodes [4][2]int // the first node of delta, theta, alpha, beta, and one past the last
}

// NewDrowsiness returns a plan for segments of n samples, a multiple of 64, at
// rate Hz. The paper has 128 samples at 100 Hz.
func NewDrowsiness(n int, rate float64, s DrowsinessSettings) (*Drowsiness, error) {
	if err := checkRate(rate); err != nil {
		return nil, err
	}
	if n < packetNodes || n%packetNodes != 0 {
		return nil, fmt.Errorf("features: a segment of %d samples is not a positive multiple of %d", n, packetNodes)
	}
	d := &Drowsiness{n: n, step: rate / (2 * packetNodes)}
	for i, b := range [...]Band{
		cmp.Or(s.Delta, Band{0, 4}), cmp.Or(s.Theta, Band{4, 7.8}),
		cmp.Or(s.Alpha, Band{7.8, 13}), cmp.Or(s.Beta, Band{13, 35}),
	} {
		lo := max(math.Ceil(b.Low/d.step-0.5), 0)
		hi := min(math.Floor(b.High/d.step-0.5), packetNodes-1)
		if !(lo <= hi) {
			return nil, fmt.Errorf("features: at %g Hz no packet node has its centre from %g to %g Hz", rate, b.Low, b.High)
		}
		d.nodes[i] = [2]int{int(lo), int(hi) + 1}
	}
	return d, nil
}

// Features returns all [DrowsinessFeatures] values, in the order of
// [DrowsinessNames]. The last is the [Regularity] of resp, which may have any
// length and rate, and should span several breaths.
//
// The result is stored in dst, which is allocated if nil. Features panics if dst
// or a lead has the wrong length.
func (d *Drowsiness) Features(dst, eeg1, eeg2, resp []float64) []float64 {
	dst = destination(dst, DrowsinessFeatures)
	d.Lead(dst[:LeadFeatures], eeg1)
	d.Lead(dst[LeadFeatures:2*LeadFeatures], eeg2)
	dst[2*LeadFeatures] = Regularity(resp)
	return dst
}

// Lead returns the [LeadFeatures] values of one EEG lead, with the same rules for
// dst as [Drowsiness.Features].
func (d *Drowsiness) Lead(dst, x []float64) []float64 {
	checkLength(x, d.n)
	dst = destination(dst, LeadFeatures)
	dst[0], dst[1], dst[2], dst[3] = moments(x)
	dst[4] = ZeroCrossings(x)

	nodes := packetPowers(x)
	var power [4]float64
	for i, span := range d.nodes {
		band := nodes[span[0]:span[1]]
		power[i] = Sum(band)
		dst[17+i], dst[21+i] = centroid(band, (float64(span[0])+0.5)*d.step, d.step)
	}
	abs := BandPowers{power[0], power[1], power[2], power[3]}
	rel := abs.Relative()
	copy(dst[5:], []float64{
		abs.Delta, abs.Theta, abs.Beta, abs.Alpha,
		rel.Delta, rel.Theta, rel.Beta, rel.Alpha,
		abs.AlphaOverBeta(), abs.ThetaOverBeta(), abs.ThetaAlphaOverBeta(), abs.ThetaAlphaOverAlphaBeta(),
	})
	return dst
}

// packetPowers returns the power of each Haar packet node, in order of frequency.
// A full Haar packet tree is the Walsh–Hadamard transform of each block of 64
// samples, done here two levels at a time.
func packetPowers(x []float64) (nodes [packetNodes]float64) {
	var sums, a, b [packetNodes]float64
	scale := 1 / (packetNodes * float64(len(x)))
	for ; len(x) >= packetNodes; x = x[packetNodes:] {
		hadamard4(&a, (*[packetNodes]float64)(x))
		hadamard4(&b, &a)
		hadamard4(&a, &b)
		for i, v := range &a {
			sums[i] += v * v
		}
	}
	for k := range nodes {
		// Frequency order is the Gray code, with its bits reversed.
		nodes[k] = scale * sums[bits.Reverse8(uint8(k^k>>1))>>(8-packetLevel)]
	}
	return nodes
}

func hadamard4(dst, x *[packetNodes]float64) {
	const q = packetNodes / 4
	for i := range q {
		a, b, c, d := x[4*i]+x[4*i+1], x[4*i]-x[4*i+1], x[4*i+2]+x[4*i+3], x[4*i+2]-x[4*i+3]
		dst[i], dst[i+q], dst[i+2*q], dst[i+3*q] = a+c, b+d, a-c, b-d
	}
}
