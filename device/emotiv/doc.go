// Package emotiv decodes the USB reports of the Emotiv EPOC and EPOC+: 14 channels
// of 14 bits at 128 Hz, or of 16 bits at 128 or 256 Hz. Samples keep the headset's
// offset of about 4200 microvolts, as Emotiv's own exports do.
//
// The dongle needs no command. It encrypts each report of 32 bytes with a key made
// from its serial number, which its owner supplies in [Settings]. Models arrange
// that key differently, so the reader takes the key and the layout under which the
// first byte of the reports counts upwards.
//
// Reports may be back to back, as Linux gives them; each after a zero byte, as
// Windows does; or lines of 32 decimal numbers. They may also be decrypted already.
//
// Lost reports become NaN, up to the cycle of the counter, which is about a second.
// There is no checksum, so damage that spares the counter goes unseen. The headset
// reports the contact of each electrode in turn, about once a second.
package emotiv
