//go:build unix

package main

import (
	"syscall"
	"time"
)

// processorTime returns the time for which this process has run. Unlike the time
// of day, it stands still while other programs have the core.
func processorTime() time.Duration {
	var usage syscall.Rusage
	_ = syscall.Getrusage(syscall.RUSAGE_SELF, &usage) // It fails only for wrong arguments.
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}
