// Package detect defines what the detectors share: events, the small interfaces,
// and the choice of leads. The packages below it hold the detectors.
//
// Each has the same shape. Train makes an immutable Model from labelled
// recordings and Settings; Save and Load keep it in a file; the model's
// NewDetector makes a [Detector] for the channels of one source; and [Events]
// runs that over the source.
//
// # Signal quality
//
// Bad signal is never reported as open eyes or wakefulness. A detector holds its
// state through a disturbance of less than half a second, and reports [Unknown]
// within two seconds if it lasts, with one of these reasons:
//
//   - "lost": the samples are NaN or infinite;
//   - "no contact": the device says that the electrode is off the skin;
//   - "flat": the signal moves by less than a microvolt, as one in volts does;
//   - "railed": it sits at the converter's limit;
//   - "too large": it swings by millivolts, as one in nanovolts does;
//   - "no EEG": it holds mains hum or drift and next to nothing else;
//   - "skewed": its samples come over a second later than another channel's.
//
// The detector resumes within five seconds of good signal. Samples that are in order,
// but are not EEG, take up to ten seconds to find, and as a rule no longer to forget:
//
//   - "noise": it has no rhythm, and nothing in common with any other lead;
//   - "heartbeat": it shows the ECG and little else;
//   - "frozen": it repeats exactly, with a period of up to four seconds;
//   - "too large": it stays over 180 µV RMS from 4 to 30 Hz.
//
// Noise takes two leads to be sure of. Strong mains hum over good EEG is taken out.
// A model may add reasons of its own. Package pipeline has a constant for each.
//
// vigil is not a medical device or a certified safety system.
package detect
