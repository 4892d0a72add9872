// Package thinkgear decodes NeuroSky's ThinkGear protocol, which the MindWave,
// the MindSet and the TGAM module speak: one channel, Fp1, at 512 Hz.
//
// [NewReader] reads a headset's serial port, or a capture of packets or of the
// JSON of the ThinkGear Connector. [StartDongle] and [StartConnector] first send
// the commands that the MindWave's radio dongle and the Connector need.
//
// # Loss
//
// Packets carry no sequence number, so loss is estimated in two ways. A raw
// packet that is damaged but still recognisable becomes NaN where it stood. And
// the headset sends its band powers after every 512 samples, so what is missing
// by then becomes NaN there, up to a second late. A loss of whole seconds leaves
// no trace in the bytes.
//
// # Contact
//
// Once a second the headset rates its signal, from 0 for clean to 200 for off the
// skin. After a rating above 50, samples are marked as taken without contact.
package thinkgear
