package brainvision

import (
	"cmp"
	"fmt"
	"io"
	"strconv"
	"strings"
	"time"

	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/device/internal/frames"
)

const maxMarkerFile = 64 << 20

// readMarkers takes the labels and the start. A marker has a type, a description, a
// position from 1, a size, a channel and, for a new segment, a date.
func (r *Reader) readMarkers(file io.Reader, rate float64) error {
	text, err := readText(file, maxMarkerFile)
	if err != nil {
		return err
	}
	s := &r.source
	for e := range entries(text) {
		if e.section != "marker infos" || !strings.HasPrefix(e.key, "mk") {
			continue
		}
		if len(s.Labels) == frames.MaxLabels {
			return fmt.Errorf("line %d: it has more than %d markers", e.line, frames.MaxLabels)
		}
		f := e.fields()
		position, err := strconv.ParseInt(f[2], 10, 64)
		if err != nil {
			s.Problems.Addf("line %d of the markers is left out: its position is %.40q", e.line, f[2])
			continue
		}
		l := device.Label{Onset: (float64(position) - 1) / rate, Name: strings.Clone(cmp.Or(f[1], f[0]))}
		if size, err := strconv.ParseInt(f[3], 10, 64); err == nil && size > 1 {
			l.Duration = float64(size) / rate
		}
		switch s.Labels = append(s.Labels, l); {
		case !strings.EqualFold(f[0], "New Segment"):
		case position > 1:
			s.Problems.Addf("at %.3f s a new segment begins; the two sides are joined, and any time between them is left out", l.Onset)
		case len(f[5]) == 20:
			s.Info.Start, _ = time.Parse("20060102150405.000000", f[5][:14]+"."+f[5][14:]) // All zeros mean no date.
		}
	}
	return nil
}
