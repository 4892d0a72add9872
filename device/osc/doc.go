// Package osc reads a Muse headband's EEG as Mind Monitor, Muse Direct and MuseIO send
// it: Open Sound Control over UDP. [Link] listens for it. It follows the programs'
// documentation and open-source receivers, and has not been checked on a capture.
//
// # Messages
//
// Messages may come alone or in bundles. An address is matched by its end, whatever
// precedes that, as in /muse/eeg or Person0/eeg/0. If several headbands share the port,
// the first to send EEG is read.
//
//	eeg                    TP9, AF7, AF8 and TP10 in microvolts, and up to four
//	                       auxiliary inputs, AUX1 to AUX4
//	eeg/dropped_samples    the number of samples that the headband has lost
//	horseshoe              the fit of each electrode; 4 is off the skin
//	touching_forehead      0 puts every electrode off the skin
//	blink, jaw_clench      a label, unless the value is 0
//	Marker/N               a label
//
// A label's name is the whole address, as in Mind Monitor's own files. Samples keep their
// offset of about 800 µV.
//
// # Loss
//
// A message has no counter and does not tell the rate, so a datagram that the network
// loses goes unseen until the stream falls behind the clock.
package osc
