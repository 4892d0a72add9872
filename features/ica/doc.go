// Package ica separates the channels of a recording into independent components,
// and removes unwanted ones such as blinks.
//
// [Fit] learns the components from a stretch of signal, by the symmetric FastICA
// of Hyvärinen (1999) with the log cosh contrast. [Model.Blink] finds the blink
// among them, [Model.Without] gives a model that removes it, and [Model.Clean]
// applies that to a stream, a sample at a time and without delay.
//
// # Limits
//
// ICA finds at most one component for each channel. With few channels the blink
// component also holds frontal EEG, which is removed with it; from Fp1 and Fp2
// alone, that is nearly all they have in common. A fit holds for one placement of
// the electrodes. It needs about 20·channels² samples, and a dozen blinks or more,
// to be good. Glitches and slow drift take up components: mark the first as lost,
// and high-pass the training signal at about 1 Hz. The model then serves for the
// unfiltered signal too.
package ica
