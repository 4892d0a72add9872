package lsl

import "strings"

// The first lines of the requests to an outlet.
const (
	shortInfoRequest = "LSL:shortinfo"
	fullInfoRequest  = "LSL:fullinfo"
	feedRequest      = "LSL:streamfeed/110"
)

// maxHeader is the most bytes in the request for a feed, or in the answer.
const maxHeader = 1 << 13

// headerValue returns the value of a key among "Key: value" lines, or "".
func headerValue(header, key string) string {
	for line := range strings.Lines(header) {
		if k, value, _ := strings.Cut(line, ":"); strings.EqualFold(strings.TrimSpace(k), key) {
			return strings.TrimSpace(value)
		}
	}
	return ""
}
