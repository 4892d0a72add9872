// Package lsl speaks Lab Streaming Layer, protocol 1.10 over IPv4, without liblsl.
//
// [Link] reads a stream by name and reconnects. [Resolve] lists the streams on the
// network, and [Connect] opens one of them once. An [Outlet] publishes markers.
//
// # Channels
//
// An inlet reads every numeric format, in either byte order, with up to 4096 channels.
// Labels and units come from the stream's description; without it, channels are
// numbered from 1. Voltages become microvolts, and EEG with no unit is taken to be in
// microvolts. MNE-LSL's powers of ten are understood: 0 is volts and -6 microvolts.
//
// # Loss and time
//
// Samples have no counter, so loss shows only in their time stamps, and becomes NaN.
// While the stamps are even, a single missing sample shows; otherwise a gap must exceed
// their jitter. After a late sample, a quarter of a second is held back to tell a loss
// from a delay. A step of over ten minutes, or backwards, is reported and not filled.
//
// The offset of the outlet's clock is measured every 2 s. It gives the start in
// [device.Info], and [Inlet.Time].
//
// # Configuration
//
// A nil [Network] follows liblsl's file: the one that the variable LSLAPICFG names, or
// else lsl_api.cfg in the working directory, in ~/lsl_api or in /etc/lsl_api. These
// keys are read, and the others ignored:
//
//	[ports]      MulticastPort, BasePort, PortRange
//	[multicast]  ResolveScope ("machine" sets Local)
//	[lab]        KnownPeers, SessionID
package lsl
