// Package problem keeps the bounded list of problems that a source reports in
// its status.
package problem

import (
	"fmt"
	"slices"
)

// Max is the number of problems that a [Log] keeps.
const Max = 40

// A Log keeps the first [Max] problems and counts the rest. The zero value is
// an empty log.
type Log struct {
	kept []string
	more int64
}

// Addf records a problem, formatted as by [fmt.Sprintf].
func (l *Log) Addf(format string, args ...any) {
	if len(l.kept) == Max {
		l.more++
		return
	}
	l.kept = append(l.kept, fmt.Sprintf(format, args...))
}

// Room reports whether the next problem would be kept, and counts it if not.
// Passing arguments to Addf allocates, which a decoder on a noisy link avoids
// with
//
//	if log.Room() {
//		log.Addf(...)
//	}
func (l *Log) Room() bool {
	if len(l.kept) == Max {
		l.more++
		return false
	}
	return true
}

// List returns the problems kept and, if there were more, a last line that
// counts them. It is nil for an empty log. The caller may keep the list and
// append to it, but must not change its elements.
func (l *Log) List() []string {
	list := slices.Clip(l.kept)
	if l.more > 0 {
		list = append(list, fmt.Sprintf("further problems not listed: %d", l.more))
	}
	return list
}
