package pipeline

// The reasons for an unknown state, as package detect documents them.
const (
	Lost      = "lost"
	NoContact = "no contact"
	Flat      = "flat"
	Railed    = "railed"
	TooLarge  = "too large"
	NoEEG     = "no EEG"
	Noise     = "noise"
	Heartbeat = "heartbeat"
	Frozen    = "frozen"
	Skewed    = "skewed"
)

// The reasons that come from a model rather than from the signal.
const (
	NoEstimate = "no estimate" // a classifier or regressor gave NaN, or a class that it was not trained on
	Muscle     = "muscle"      // it is so much louder than in the monitor's calibration that it may hide alpha
	Bridged    = "bridged"     // leads have become joined since that calibration
)
