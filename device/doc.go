// Package device defines what all sources of signal share: channels, blocks of
// samples, labels, loss counters, the choice of channels by label, and montages.
//
// The packages below it each decode one format or device, and
// [github.com/vigil/vigil/device/auto] picks among them by content.
//
// Voltages are in microvolts. Time is counted in samples: sample i of a channel
// was taken i/Rate seconds after the start. A sample known to be lost is NaN, so
// that loss never shifts the time of what follows.
package device
