package text_test

import (
	"fmt"
	"io"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/device/internal/devicetest"
	"github.com/vigil/vigil/device/text"
)

// counts are the lines of a microcontroller.
func counts(n int) devicetest.Case {
	data := rows(n, func(i int) string { return fmt.Sprint(512+int(wave(i)), "\r") })
	return devicetest.Case{Open: opener(text.Settings{Rate: 100, Offset: 512, Scale: 2}), Data: []byte(data), Slack: 1, Settled: 20, Recovers: 10}
}

func TestConformance(t *testing.T) {
	t.Run("counts", func(t *testing.T) { devicetest.Run(t, counts(60)) })
	if testing.Short() {
		return
	}
	for name, data := range map[string]string{
		"table":     strings.Join(strings.SplitAfter(clean, "\n")[:41], ""),
		"TestBench": exports["TestBench"].data(42),
	} {
		t.Run(name, func(t *testing.T) {
			devicetest.Run(t, devicetest.Case{Open: opener(text.Settings{}), Data: []byte(data), Slack: 1, Settled: len(data) / 4, Recovers: 10})
		})
	}
}

func FuzzReader(f *testing.F) {
	var seeds [][]byte
	for _, data := range savedForms(f, strings.Join(strings.SplitAfter(clean, "\n")[:5], "")) {
		seeds = append(seeds, []byte(data))
	}
	for _, e := range exports {
		seeds = append(seeds, []byte(e.data(3)))
	}
	seeds = append(seeds, []byte(sdLog(12)), []byte(oscLog(3)), []byte("O1"+strings.Repeat(",1.5", 20)), []byte("Time:8Hz,O1,Event Id,Event Date\n0,1,7:8,0:1\n"), []byte("raw,attention\n1,2\n"))
	c := counts(5)
	c.Match = text.Match
	// Half of the inputs have to tell their own rate.
	c.Open = func(r io.Reader) (device.Source, error) {
		var first [1]byte
		n, _ := io.ReadAtLeast(r, first[:], 1)
		return text.NewReader(io.MultiReader(strings.NewReader(string(first[:n])), r), text.Settings{Rate: float64(first[0] % 2 * 100)})
	}
	devicetest.Fuzz(f, c, append(seeds, []byte("@relation r\n@attribute a numeric\n@attribute c {0,1}\n@data\n1.5,0\n"), []byte("a:1 mV,b:2\na:3 mV,b:4\n"))...)
}

func TestNoAllocation(t *testing.T) { devicetest.Steady(t, counts(60)) }

// A day is a table of four channels at 128 Hz that is made as it is read.
type day struct {
	row, rows int
	buf, rest []byte
}

func newDay(seconds int) *day {
	return &day{rows: 128 * seconds, rest: []byte("time (us),C3,C4,O1,O2\n")}
}

func (d *day) Read(p []byte) (int, error) {
	if len(d.rest) == 0 {
		for d.buf = d.buf[:0]; len(d.buf) < 1<<16 && d.row < d.rows; d.row++ {
			d.buf = append(strconv.AppendInt(d.buf, int64(d.row)*15625/2, 10), ",12.50,-3.25,4200.75,0.50\n"...)
		}
		if d.rest = d.buf; len(d.rest) == 0 {
			return 0, io.EOF
		}
	}
	n := copy(p, d.rest)
	d.rest = d.rest[n:]
	return n, nil
}

func drain(t testing.TB, seconds int) {
	src, err := text.NewReader(newDay(seconds), text.Settings{})
	samples := 0
	for b := new(device.Block); err == nil; {
		if err = src.Read(b); err == nil {
			samples += len(b.Samples[0])
		}
	}
	require.Equal(t, io.EOF, err)
	require.Equal(t, 128*seconds, samples)
}

func TestMemoryDoesNotGrow(t *testing.T) {
	allocations := func(seconds int) float64 { return testing.AllocsPerRun(1, func() { drain(t, seconds) }) }
	// The margin is for the pools of package regexp, which the race detector empties.
	require.LessOrEqual(t, allocations(200), 1.5*allocations(20))
}

// BenchmarkDay shows that ten times the length takes ten times as long, and no more
// memory.
func BenchmarkDay(b *testing.B) {
	for _, hours := range []float64{2.4, 24} {
		b.Run(fmt.Sprint(hours, "h"), func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				drain(b, int(hours*3600))
			}
		})
	}
}

func BenchmarkReader(b *testing.B) {
	b.Run("counts", func(b *testing.B) { devicetest.Bench(b, counts(100_000)) })
	for _, name := range []string{"TestBench", "EmotivPRO", "OpenBCI GUI", "BrainFlow Cyton", "muse-lsl", "Mind Monitor"} {
		c := devicetest.Case{Open: opener(text.Settings{}), Data: []byte(exports[name].data(100_000))}
		b.Run(exports[name].format, func(b *testing.B) { devicetest.Bench(b, c) })
	}
}

func BenchmarkEvents(b *testing.B) {
	data := "onset\tduration\ttrial_type\n" + rows(2880, func(i int) string { return fmt.Sprint(30*i, "\t30\tN2") })
	b.SetBytes(int64(len(data)))
	for b.Loop() {
		_, err := text.ReadEvents(strings.NewReader(data))
		require.NoError(b, err)
	}
}
