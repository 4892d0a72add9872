// Package openbci decodes the serial packets of the OpenBCI Cyton: 8 channels at
// 250 Hz, or 16 at 125 Hz with the Daisy module.
//
// [NewReader] reads a capture, or a board that is already streaming. [Start]
// first resets the board, sets it up and starts it. The port runs at 115200 baud.
//
// A packet has a counter but no checksum. Lost packets become NaN, up to the 254
// that the counter can tell, while damage to the samples within a packet goes
// unseen. The packets tell neither the gain nor whether a Daisy is fitted, so both
// are [Settings]. The board does not report contact; a loose electrode clips.
package openbci
