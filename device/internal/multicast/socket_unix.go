//go:build unix

package multicast

type socket = int
