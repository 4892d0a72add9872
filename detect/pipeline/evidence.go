package pipeline

// An Evidence is one source of belief about the eyes: the EEG, a camera, a sensor in
// a pair of glasses. It belongs to one detector.
type Evidence interface {
	// Weigh is called once at the end of each step, with the stream's time in seconds.
	// It must not block.
	Weigh(now float64) Reading

	// Reset forgets the stream.
	Reset()
}

// A Reading is what an [Evidence] believes at one step. The zero value has no opinion.
type Reading struct {
	// LogRatio is the natural logarithm of the likelihood ratio of closed eyes over open
	// ones, given all that the source has seen so far. For a probability p of closed
	// eyes it is log(p/(1-p)). The ratios of independent sources add.
	LogRatio float64

	// Valid is whether the source can tell anything. If it cannot, Fault says why, or is
	// empty while the source starts or waits out a short disturbance.
	Valid bool
	Fault string
}
