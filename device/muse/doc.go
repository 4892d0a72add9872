// Package muse decodes the Bluetooth notifications of the Muse 2016, Muse 2 and
// Muse S: TP9, AF7, AF8 and TP10 at 256 Hz. The Muse S Athena speaks another
// protocol.
//
// It follows three open-source drivers, and has been checked on neither a capture
// nor a device.
//
// # Framing
//
// Notifications are messages, not a stream, and this package has no Bluetooth of
// its own. Whatever receives them writes each as a record of 24 bytes, which
// [AppendRecord] makes: the first four bytes of the characteristic's UUID, as it is
// printed, and then the 20 bytes of the value, padded with zeros.
//
//	27 3e 00 03   TP9             27 3e 00 09   gyroscope
//	27 3e 00 04   AF7             27 3e 00 0a   accelerometer
//	27 3e 00 05   AF8             27 3e 00 0b   telemetry
//	27 3e 00 06   TP10            27 3e 00 01   control (ignored)
//	27 3e 00 07   right AUX       27 3e 00 0f   to 11, pulse (ignored)
//
// In the other direction, each write of [Start] is one command for the control
// characteristic, and begins with the number of bytes that follow.
//
// # Loss
//
// Each channel comes by itself, twelve samples at a time, and the channels are
// joined by their sequence number. What is missing becomes NaN. A jump of over a
// minute, or backwards, is taken for a restart and marked by twelve NaN. The
// headband does not report contact.
package muse
