//go:build !unix

package main

import "time"

var started = time.Now()

// processorTime makes do with the time that has passed.
func processorTime() time.Duration { return time.Since(started) }
