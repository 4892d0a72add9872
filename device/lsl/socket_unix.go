//go:build unix

package lsl

type socket = int
