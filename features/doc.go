// Package features turns a window of a signal into numbers, and ranks such
// numbers by what they tell about a label.
//
//   - Amplitude: [Mean], [Variance], [Skewness], [Kurtosis], [RMS], [Median],
//     [Entropy] and their kin; [Summarize] gives six at once.
//   - Shape in time: [ZeroCrossings], [Hjorth], [CTM], [CTMRadius], [Regularity].
//   - Frequency: a [Spectrum] gives periodograms and Welch's estimate, and from
//     them [BandPowers] with their ratios, spectral entropy, edge and centroid. A
//     [Spectrogram] follows the spectrum through time, with one taper or several.
//   - A [Drowsiness] gives 51 named features of two EEG leads and respiration.
//   - Tables of features: [MutualInformation], [RankByMI], [SelectByJMI], [Scaler].
//
// Frequencies are in Hz. Signals may be in any unit; the comments assume µV.
//
// Nothing that measures a window allocates or changes its input. Results go to
// dst, and functions that must reorder values take scratch space as work. Either
// is allocated if nil, and a slice of the wrong length is the only cause of a
// panic.
//
// A window that is empty, or holds a lost sample (NaN), gives NaN. A flat window
// gives finite features: what would be 0/0, such as its skewness or a ratio of
// its band powers, is zero.
package features
