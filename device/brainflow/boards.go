package brainflow

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/vigil/vigil/device/internal/clock"
)

// A board is the layout of a sample. Its last row is the marker, and the one before
// that the Unix time at which the sample reached BrainFlow.
type board struct {
	names []string // ours, and then BrainFlow's
	ids   []int
	rate  float64
	rows  int

	first  int // row of EEG
	labels []string

	counter clock.Counter // of row 0; zero if it is not known how that counts
}

var (
	byteCounter  = clock.Counter{Step: 1, Cycles: []float64{256}}
	daisyCounter = clock.Counter{Step: 2, Cycles: []float64{256}}
	museCounter  = clock.Counter{Step: 1, Repeat: 12, Cycles: []float64{65536}}

	// The hundreds of a Ganglion's packet ID tell its encoding, and are dropped.
	ganglionCounter = clock.Counter{Step: 1, Repeat: 2, Cycles: []float64{100}}

	museLabels = split("TP9 AF7 AF8 TP10")
)

// Where the user places the electrodes, the channels are numbered, whatever sites
// BrainFlow suggests.
var boards = []board{
	{split("cyton openbci"), []int{0}, 250, 24, 1, numbered(8), byteCounter},
	{split("daisy cyton-daisy"), []int{2}, 125, 32, 1, numbered(16), daisyCounter},
	{split("ganglion ganglion-native"), []int{1, 46}, 200, 15, 1, numbered(4), ganglionCounter},
	{split("cyton-wifi"), []int{5}, 1000, 24, 1, numbered(8), clock.Counter{}},
	{split("daisy-wifi cyton-daisy-wifi"), []int{6}, 1000, 32, 1, numbered(16), clock.Counter{}},
	{split("ganglion-wifi"), []int{4}, 1600, 25, 1, numbered(4), clock.Counter{}},
	{split("muse2016 muse-2016-bled"), []int{41, 42}, 256, 7, 1, museLabels, museCounter},
	{split("muse2 muse-2-bled muse"), []int{38, 22}, 256, 8, 1, museLabels, museCounter},
	{split("muse-s muse-s-bled"), []int{39, 21}, 256, 8, 1, museLabels, museCounter},
	{split("athena muse-s-athena"), []int{67}, 256, 11, 1, museLabels, clock.Counter{}},
	{split("brainbit"), []int{7}, 250, 12, 1, split("T3 T4 O1 O2"), clock.Counter{}},
	{split("brainbit-bled"), []int{18}, 250, 8, 1, split("T3 T4 O1 O2"), clock.Counter{}},
	{split("crown"), []int{23}, 256, 12, 1, split("CP3 C3 F5 PO3 PO4 F6 C4 CP4"), clock.Counter{}},
	{split("enophone"), []int{37}, 250, 7, 1, split("A2 A1 C4 C3"), clock.Counter{}},
	{split("explore4 explore-4-chan explore"), []int{44}, 250, 8, 1, numbered(4), clock.Counter{}},
	{split("explore8 explore-8-chan"), []int{45}, 250, 12, 1, numbered(8), clock.Counter{}},
	{split("freeeeg32"), []int{17}, 512, 35, 1, numbered(32), clock.Counter{}},
	{split("unicorn"), []int{8}, 250, 19, 0, split("Fz C3 Cz C4 Pz PO7 Oz PO8"), clock.Counter{}},
	{split("synthetic"), []int{-1}, 250, 32, 1, split("Fz C3 Cz C4 Pz PO7 Oz PO8 F5 F7 F3 F1 F2 F4 F6 F8"), byteCounter},
}

func split(words string) []string { return strings.Fields(words) }

func numbered(n int) []string {
	labels := make([]string, n)
	for i := range labels {
		labels[i] = "Ch" + strconv.Itoa(i+1)
	}
	return labels
}

// findBoard returns the board with the given name or ID.
func findBoard(name string) (board, error) {
	plain := func(s string) string {
		return strings.TrimSuffix(strings.NewReplacer("-", "", "_", "", " ", "").Replace(strings.ToLower(s)), "board")
	}
	id, err := strconv.Atoi(strings.TrimSpace(name))
	for _, b := range boards {
		if err == nil && slices.Contains(b.ids, id) || slices.ContainsFunc(b.names, func(n string) bool { return plain(n) == plain(name) }) {
			return b, nil
		}
	}
	fault := fmt.Sprintf("there is no board %.40q", name)
	if name == "" {
		fault = "the stream does not name its board"
	}
	return board{}, fmt.Errorf("brainflow: %s; give its ID or one of %s", fault, boardNames(func(board) bool { return true }))
}

func boardNames(keep func(board) bool) string {
	var names []string
	for _, b := range boards {
		if keep(b) {
			names = append(names, b.names[0])
		}
	}
	return strings.Join(names, ", ")
}
