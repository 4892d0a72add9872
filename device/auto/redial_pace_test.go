package auto_test

import (
	"context"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"net"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/device/auto"
)

// A fault returns what a link sends in place of the i-th row, whose value is its time.
type fault func(i int, row string) string

// bursts holds rows back, and sends them together every so many.
func bursts(rows int) fault {
	var held string
	return func(i int, row string) (sent string) {
		if held += row; (i+1)%rows == 0 {
			sent, held = held, ""
		}
		return sent
	}
}

// only sends so many rows of each period, and loses the rest.
func only(rows, period int) fault {
	return func(i int, row string) string {
		if i%period < rows {
			return row
		}
		return ""
	}
}

// followFault reads 50 s of a table that has a fault from 10 s to 34 s. It returns the
// samples, the most seconds by which they lagged the clock, and the notices.
func followFault(t *testing.T, f fault) (x []float64, lag float64, notices string) {
	ctx, cancel := context.WithTimeout(t.Context(), 50*time.Second)
	defer cancel()
	began, conns := time.Now(), make(chan net.Conn, 1)
	go func() {
		conn := <-conns
		for i := 0; ctx.Err() == nil; i++ {
			time.Sleep(time.Until(began.Add(time.Duration(i+1) * time.Second / clockRate)))
			row := fmt.Sprintf("%.2f\n", float64(i)/clockRate)
			if i >= 10*clockRate && i < 34*clockRate {
				row = f(i-10*clockRate, row)
			}
			select {
			case conn = <-conns:
			default:
			}
			if row != "" {
				_, _ = io.WriteString(conn, row) // It fails between connections.
			}
		}
	}()
	src, err := auto.Redial(ctx, auto.Link{
		Settings: auto.Settings{Format: "text:columns=O2", Rate: clockRate},
		Notify:   func(s string) { notices += s + "\n" },
		Dial: func(context.Context) (io.ReadWriteCloser, error) {
			ours, theirs := net.Pipe()
			conns <- theirs
			return ours, nil
		},
	})
	require.NoError(t, err)
	for b := new(device.Block); src.Read(b) == nil; {
		if now := time.Since(began).Seconds(); now > 5 {
			lag = max(lag, now-float64(len(x))/clockRate)
		}
		x = append(x, b.Samples[0]...)
	}
	require.NoError(t, src.Close())
	time.Sleep(time.Second) // for the device to end
	return x, lag, notices
}

func TestStreamKeepsRealTime(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	noise := func(size int) fault {
		return func(int, string) string {
			data := make([]byte, size)
			for i := range data {
				data[i] = byte(rng.Uint32())
			}
			return string(data)
		}
	}
	for name, c := range map[string]struct {
		fault  fault
		lost   float64 // in seconds
		scarce bool
	}{
		"one row in 16":     {only(1, 16), 22.5, true},
		"one row in 3":      {only(1, 3), 16, true},
		"four rows in 5":    {only(4, 5), 4.8, true},
		"dead 3 s in 5":     {only(200, 500), 14, false},
		"dead 2 s in 3":     {only(100, 300), 16, true},
		"one gap of 1 s":    {only(2300, 2400), 1, true},
		"rows of nan":       {func(i int, _ string) string { return only(1, 30)(i, "nan\n") }, 24, true},
		"a flood of nan":    {func(int, string) string { return strings.Repeat("nan\n", 5) }, 24, false},
		"few random bytes":  {noise(1), 24, false},
		"many random bytes": {noise(500), 24, false},
		"bursts of 2 s":     {bursts(200), 0, false},
		"bursts of 4 s":     {bursts(400), 4, false},
	} {
		t.Run(name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				x, lag, notices := followFault(t, c.fault)
				var lost float64
				for i, v := range x {
					if math.IsNaN(v) {
						lost += 1.0 / clockRate
					} else if i >= 40*clockRate {
						require.InDelta(t, v, float64(i)/clockRate, 0.5, "later times")
					}
				}
				assert.InDelta(t, 50*clockRate, len(x), 0.5*clockRate)
				assert.InDelta(t, c.lost, lost, min(c.lost, 0.6))
				assert.Less(t, lag, 4.1)
				if c.scarce {
					assert.Equal(t, 1, strings.Count(notices, "fewer samples than its rate of 100 Hz"), notices)
				}
			})
		})
	}
}

func TestSlowClockLosesNothing(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		x, _, notices := followFault(t, only(49, 50))
		assert.Empty(t, notices)
		assert.InDelta(t, 49.5*clockRate, len(x), 5)
	})
}
