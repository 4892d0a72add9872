// Package wavelet computes discrete and continuous wavelet transforms.
//
//	Transform              One call             Reusable plan
//	discrete (DWT)         Decompose            NewDWT
//	stationary (SWT)       DecomposeStationary  NewSWT
//	wavelet packets        DecomposePackets     NewPackets
//	denoising              Denoise              NewDenoiser
//	continuous (CWT)       Continuous           NewCWT
//	streaming band energy                       NewBandEnergy
//
// The discrete transforms take signals of any length, and follow PyWavelets in
// the names of wavelets, the edge modes, and the sign and alignment of every
// coefficient. Given a sampling rate, every band knows its range in Hz.
//
// # Plans
//
// A plan is made for one length of signal. It checks its settings once, owns
// its scratch space and allocates nothing afterwards, so it belongs to one
// goroutine at a time. Its methods write to dst and return it. A nil dst is
// allocated; any other slice of the wrong length causes a panic. Unless a method
// says otherwise, dst must not overlap the input.
//
// The one-call functions refuse NaN and infinite samples. Plans do not look for
// them: such a sample spoils the results around it, and no later call.
//
// # Limits
//
// A discrete transform may have up to 2²⁸ coefficients, and so may a continuous
// one, over all its scales. Larger plans are refused before anything is
// allocated.
package wavelet
