package rhythm

// Slowing weighs the evidence for sleep in one lead: slow waves have risen over fast
// ones, compared with how the wearer was when awake. It is blind to the amplifier's
// tilt, and so also to sleep that began before the stream did. The zero value is ready.
type Slowing struct {
	awake float64 // the mean ratio when awake
	steps float64 // behind that mean
	last  float64
}

// The ratio is the natural logarithm of delta and theta over beta in the whitened
// spectrum. In the sleep of two people it lay up to 1 above their waking mean in
// stage 1, and more in the deeper stages.
const (
	slowBy = 1.2 // above the waking mean, from which it speaks for sleep

	// A waking mean below this is of tense muscle, which would make relaxing look
	// like sleep.
	leastAwake = -2.0

	firstSteps  = 10.0 * Steps   // in which the wearer is taken to be awake
	baseSteps   = 120.0 * Steps  // over which the mean is taken
	memorySteps = 1200.0 * Steps // the time constant with which it is then followed
)

// Evidence returns the log likelihood ratio of sleep over wakefulness at this step
// of the i-th signal of s, which must be good.
func (w *Slowing) Evidence(s *Spectra, i int) float64 {
	l := &s.leads[i]
	w.last = (l.logPower(band{1, 4}) + l.logPower(band{4, 8}) - l.logPower(band{16, 24}) - l.logPower(band{24, 32})) / 2
	if w.steps < firstSteps {
		return tempered(-maxRatio)
	}
	return tempered(maxRatio * (w.last - slowBy - max(leastAwake, w.awake)))
}

// Learn takes the step of the last call to Evidence as an example of wakefulness.
func (w *Slowing) Learn() {
	if w.steps++; w.steps > baseSteps {
		w.steps = memorySteps
	}
	w.awake += (w.last - w.awake) / w.steps
}
