//go:build !linux

package lsl

// uptime returns an origin that keeps stamps positive. Inlets correct for it.
func uptime() float64 { return 1e6 }
