package lsl

import "golang.org/x/sys/unix"

// uptime returns the reading of liblsl's clock, so that programs on this machine can
// compare stamps even without correcting them.
func uptime() float64 {
	var now unix.Timespec
	_ = unix.ClockGettime(unix.CLOCK_MONOTONIC, &now) // Any origin will do.
	return float64(now.Nano()) / 1e9
}
