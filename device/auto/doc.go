// Package auto opens a recording or a live stream of any supported format,
// which it recognises by content.
//
// [Open] streams a file, [Load] reads one into memory along with its labels, and
// [NewReader] decodes a pipe, a port or a socket.
//
// A format is a package that decodes it and a row of the table in formats.go, which
// gives its names, how it is recognised, its options and how it is opened.
package auto
