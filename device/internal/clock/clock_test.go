package clock_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vigil/vigil/device/internal/clock"
)

// A link is a device and the way that its rows reach a recorder.
type link struct {
	rate    float64
	drift   float64 // the share by which its crystal is off
	burst   int     // rows that arrive together
	jitter  float64 // the mean delay of a burst, in seconds
	quantum float64 // to which stamps are rounded
	dated   bool    // the rows of a burst are stamped back from its arrival, as by LSL
	counter clock.Counter
}

// A stream is rows with the truth about them.
type stream struct {
	ticks []clock.Tick
	lost  []float64 // before each
}

// send returns the rows of the first n samples, but for those that gone names.
func (l link) send(rng *rand.Rand, n int, gone func(i int) bool) stream {
	var s stream
	var delay, stamp, lost float64
	for i := range n {
		if i%l.burst == 0 {
			delay = l.jitter * min(rng.ExpFloat64(), 4)
		}
		if gone(i) {
			lost++
			continue
		}
		sent := float64(i/l.burst*l.burst+l.burst-1) / l.rate * (1 + l.drift)
		if stamp = max(stamp+1e-5, sent+delay); l.dated {
			stamp = float64(i)/l.rate*(1+l.drift) + delay
		}
		t := clock.Tick{Stamp: 1.7e9 + stamp, Count: math.NaN()}
		if l.quantum > 0 {
			t.Stamp = 1.7e9 + math.Floor(stamp/l.quantum+1e-6)*l.quantum
		}
		if c := l.counter; c.Step > 0 {
			t.Count = math.Mod(math.Floor(float64(i)/c.Repeat)*c.Step, c.Cycles[0])
		}
		s.ticks, s.lost, lost = append(s.ticks, t), append(s.lost, lost), 0
	}
	return s
}

func pick[T any](rng *rand.Rand, of ...T) T { return of[rng.IntN(len(of))] }

func randomLink(rng *rand.Rand, counted bool) link {
	l := link{rate: pick(rng, 100.0, 125, 128, 200, 250, 256, 500, 512, 1000), drift: 2e-4 * (rng.Float64() - 0.5), burst: 1}
	if rng.IntN(3) > 0 {
		l.burst = pick(rng, 2, 12, int(l.rate/10), int(0.48*l.rate), int(l.rate))
	}
	if rng.IntN(3) > 0 {
		l.jitter, l.quantum = pick(rng, 0.001, 0.004, 0.01), pick(rng, 0, 0.001)
	}
	l.dated = l.burst > 1 && l.burst <= 32 && rng.IntN(3) == 0
	if counted {
		l.counter = pick(rng, cyton, clock.Counter{Step: 2, Repeat: 1, Cycles: []float64{256}}, clock.Counter{Step: 1, Repeat: 12, Cycles: []float64{65536}})
	}
	return l
}

var cyton = clock.Counter{Step: 1, Repeat: 1, Cycles: []float64{256}}

func none(int) bool { return false }

// gaps loses about size samples every three seconds.
func gaps(rng *rand.Rand, l link, size int) func(int) bool {
	every := int(3*l.rate) + size + rng.IntN(50)
	if size%l.burst == 0 {
		every -= every % l.burst // A burst is lost whole.
	}
	return func(i int) bool { return i%every >= every-size && i < int(16*l.rate) }
}

// follow returns the rate and the verdicts.
func follow(t *testing.T, ticks []clock.Tick, hint clock.Counter, live bool) (float64, []clock.Verdict) {
	t.Helper()
	fit := clock.Estimate(ticks[:min(len(ticks), clock.MaxHeld)], hint)
	rate, remark := fit.Rate(0, nil)
	require.Empty(t, remark, "%+v", fit)
	return rate, track(clock.NewTracker(rate, fit, live), ticks)
}

func track(tracker *clock.Tracker, ticks []clock.Tick) (verdicts []clock.Verdict) {
	for i, tick := range ticks {
		tracker.Add(tick)
		for more := i+1 < len(ticks); ; {
			v, ok := tracker.Next(more)
			if !ok {
				break
			}
			verdicts = append(verdicts, v)
		}
	}
	return verdicts
}

func total(verdicts []clock.Verdict) (lost float64, faults map[clock.Fault]int) {
	faults = map[clock.Fault]int{}
	for _, v := range verdicts {
		if lost += v.Lost; v.Fault != clock.None {
			faults[v.Fault]++
		}
	}
	return lost, faults
}

// property runs a check on many links, both live and stored.
func property(t *testing.T, check func(t *testing.T, rng *rand.Rand, live bool)) {
	seeds := uint64(100)
	if testing.Short() {
		seeds = 10
	}
	for seed := range seeds {
		t.Run(fmt.Sprint(seed), func(t *testing.T) { check(t, rand.New(rand.NewPCG(seed, 1)), seed%2 == 1) })
	}
}

func TestDelayIsNeverLoss(t *testing.T) {
	property(t, func(t *testing.T, rng *rand.Rand, live bool) {
		l := randomLink(rng, rng.IntN(2) == 0)
		s := l.send(rng, int(20*l.rate)+rng.IntN(500), none)
		// The link stalls, and then catches up at twice the speed or at once.
		at, stall, speed := int(8*l.rate)+rng.IntN(100), 2*rng.Float64(), pick(rng, 2, 1e3)
		for i := at; i < len(s.ticks); i++ {
			s.ticks[i].Stamp = max(s.ticks[i].Stamp, s.ticks[at-1].Stamp+stall+float64(i-at)/l.rate/speed)
		}
		rate, verdicts := follow(t, s.ticks, l.counter, live)
		require.Equal(t, l.rate, rate, "%+v", l)
		require.Len(t, verdicts, len(s.ticks))
		lost, faults := total(verdicts)
		require.Zero(t, lost, "%+v", l)
		require.Empty(t, faults, "%+v", l)
	})
}

func TestCounterPlacesEveryLoss(t *testing.T) {
	property(t, func(t *testing.T, rng *rand.Rand, live bool) {
		l := randomLink(rng, true)
		size := pick(rng, 1, 5, 24, 100)
		if l.burst == 1 {
			size = pick(rng, size, 256, 300, 700) // more than the counter can tell
		}
		s := l.send(rng, int(20*l.rate), gaps(rng, l, size))
		rate, verdicts := follow(t, s.ticks, l.counter, live)
		require.Equal(t, l.rate, rate, "%+v", l)
		var want, got float64
		for i, v := range verdicts {
			// Which rows of a packet are missing is not known.
			want, got = want+s.lost[i], got+v.Lost
			if math.Abs(want-got) >= l.counter.Repeat || v.Fault != clock.None {
				t.Fatalf("row %d of %+v: %g of %g lost; %v", i, l, got, want, v)
			}
		}
		require.Equal(t, want, got)
	})
}

func TestStampsAloneShowLoss(t *testing.T) {
	property(t, func(t *testing.T, rng *rand.Rand, live bool) {
		l := randomLink(rng, false)
		size, slack := pick(rng, 1, 2, 30), 0.0
		if l.jitter > 0 || l.burst > 1 {
			size, slack = l.burst*(1+int(pick(rng, 0.15, 0.7, 1.5)*l.rate)/l.burst), 6*(1+(2*l.jitter+1e-5*float64(l.burst))*l.rate)
		}
		s := l.send(rng, int(20*l.rate), gaps(rng, l, size))
		rate, verdicts := follow(t, s.ticks, l.counter, live)
		require.Equal(t, l.rate, rate, "%+v, gaps of %d", l, size)
		lost, faults := total(verdicts)
		require.InDelta(t, int(20*l.rate)-len(s.ticks), lost, slack, "%+v, gaps of %d", l, size)
		require.Empty(t, faults)
	})
}

func TestRestartInventsNoTime(t *testing.T) {
	property(t, func(t *testing.T, rng *rand.Rand, live bool) {
		l := randomLink(rng, false)
		l.counter = cyton
		n := int(10 * l.rate)
		s := l.send(rng, 2*n, none)
		at := n/256*256 + 20 + rng.IntN(100)
		for i := at; i < 2*n; i++ {
			s.ticks[i].Count = float64((i - at) % 256)
		}
		rate, verdicts := follow(t, s.ticks, l.counter, live)
		require.Equal(t, l.rate, rate, "%+v", l)
		lost, faults := total(verdicts)
		require.Zero(t, lost, "%+v", l)
		require.Equal(t, map[clock.Fault]int{clock.Restart: 1}, faults, "%+v", l)
	})
}

func TestCorruptionInventsNoTime(t *testing.T) {
	property(t, func(t *testing.T, rng *rand.Rand, live bool) {
		l := randomLink(rng, true)
		s := l.send(rng, int(20*l.rate), none)
		for i := 30 + rng.IntN(100); i < len(s.ticks)-1; i += 20 + rng.IntN(400) {
			switch tick := &s.ticks[i]; rng.IntN(4) {
			case 0:
				tick.Count = math.Mod(tick.Count+float64(3+rng.IntN(250)), 256)
			case 1:
				tick.Stamp += pick(rng, -1e9, -30, 9, 1e5)
			case 2:
				*tick = clock.Tick{Stamp: math.NaN(), Count: math.NaN()}
			}
		}
		rate, verdicts := follow(t, s.ticks, l.counter, live)
		require.Equal(t, l.rate, rate, "%+v", l)
		lost, _ := total(verdicts)
		require.Zero(t, lost, "%+v", l)
	})
}

func TestFalseSkipsAreOverruled(t *testing.T) {
	for name, shift := range map[string]func(i int) int{
		"steps forward":    func(i int) int { return 40 * (i / 300) },
		"steps back":       func(i int) int { return 250 * (i / 300) },
		"runs out of step": func(i int) int { return 249 * min(1, i%250/230) },
		"stale first rows": func(i int) int { return 190 * min(1, i/3) },
	} {
		for _, burst := range []int{1, 120} {
			s := link{rate: 250, burst: burst, counter: cyton}.send(rand.New(rand.NewPCG(1, 1)), 2040, none)
			for i := range s.ticks {
				s.ticks[i].Count = float64((i + shift(i)) % 256)
			}
			rate, verdicts := follow(t, s.ticks, cyton, false)
			lost, faults := total(verdicts)
			require.Equal(t, []float64{250, 0}, []float64{rate, lost}, "%s, in bursts of %d", name, burst)
			require.NotEmpty(t, faults)
		}
	}
}

func TestScatteredLoss(t *testing.T) {
	for _, share := range []float64{0.05, 0.2} {
		rng := rand.New(rand.NewPCG(1, 1))
		s := link{rate: 250, burst: 1, jitter: 0.001, counter: cyton}.send(rng, 3000, func(i int) bool { return i%2990 > 9 && rng.Float64() < share })
		rate, verdicts := follow(t, s.ticks, cyton, false)
		lost, _ := total(verdicts)
		require.Equal(t, []float64{250, float64(3000 - len(s.ticks))}, []float64{rate, lost})
	}
}

func TestGapsThatLookLikeBursts(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	s := link{rate: 250, burst: 1}.send(rng, 4250, func(i int) bool { return i%1000 >= 250 })
	rate, verdicts := follow(t, s.ticks, clock.Counter{}, false)
	lost, _ := total(verdicts)
	require.Equal(t, []float64{250, 3000}, []float64{rate, lost})

	// BrainFlow spreads a Muse's gap over the packet after it.
	muse := clock.Counter{Step: 1, Repeat: 12, Cycles: []float64{65536}}
	s = link{rate: 256, burst: 1, counter: muse}.send(rng, 2400, func(i int) bool { return i/120 == 10 })
	for i := range 12 {
		s.ticks[1200+i].Stamp = s.ticks[1199].Stamp + float64(i+1)*11/256
	}
	rate, verdicts = follow(t, s.ticks, muse, false)
	lost, _ = total(verdicts)
	require.Equal(t, []float64{256, 120}, []float64{rate, lost})
}

// counts returns rows that have nothing but the given runs of counts, each from and to.
func counts(runs ...int) (ticks []clock.Tick) {
	for i := 0; i < len(runs); i += 2 {
		for n := runs[i]; n <= runs[i+1]; n++ {
			ticks = append(ticks, clock.Tick{Stamp: math.NaN(), Count: float64(n)})
		}
	}
	return ticks
}

func TestCounterAlone(t *testing.T) {
	for name, c := range map[string]struct {
		ticks []clock.Tick
		hint  clock.Counter
		lost  float64
		fault clock.Fault
	}{
		"loss at the first wrap": {counts(0, 253, 2, 99), clock.Counter{}, 4, clock.None},
		"round cycle":            {counts(0, 249, 0, 240, 3, 9), clock.Counter{}, 12, clock.None},
		"odd cycle":              {counts(0, 128, 0, 128, 0, 120, 2, 9), clock.Counter{}, 10, clock.Restart},
		"restart":                {counts(0, 72, 0, 99), cyton, 0, clock.Restart},
		"small step back":        {counts(0, 72, 66, 99), cyton, 0, clock.Restart},
		"damage":                 {counts(0, 72, 200, 200, 7, 7, 75, 99), cyton, 0, clock.BadCount},
		"damage at the end":      {counts(0, 72, 200, 200), cyton, 0, clock.BadCount},
	} {
		lost, faults := total(track(clock.NewTracker(250, clock.Estimate(c.ticks[:32], c.hint), true), c.ticks))
		require.Equal(t, c.lost, lost, name)
		if c.fault != clock.None {
			require.Positive(t, faults[c.fault], name)
			delete(faults, c.fault)
		}
		require.Empty(t, faults, name)
	}
}

func TestConflictsAreReported(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	s := link{rate: 125, burst: 60, counter: cyton}.send(rng, 2000, none)
	fit := clock.Estimate(s.ticks, cyton)
	for _, c := range []struct {
		stated, want float64
		usual        []float64
		remark       string
	}{
		{125, 125, nil, "^$"}, {0, 125, []float64{250, 125}, "^$"},
		{250, 250, nil, "125 Hz, which does not agree with the stated 250"}, {0, 125, []float64{250}, "usually has 250"},
	} {
		rate, remark := fit.Rate(c.stated, c.usual)
		require.Equal(t, c.want, rate)
		require.Regexp(t, c.remark, remark)
	}

	rate, remark := clock.Estimate(s.ticks[:50], cyton).Rate(0, []float64{250})
	require.Equal(t, 250.0, rate, "one burst has no rate")
	require.Contains(t, remark, "is assumed")

	tracker := clock.NewTracker(250, fit, false)
	lost, _ := total(track(tracker, s.ticks))
	require.Zero(t, lost)
	rate, conflict := tracker.Drift()
	require.True(t, conflict)
	require.InDelta(t, 125, rate, 0.1)

	for i := 1200; i < len(s.ticks); i++ {
		s.ticks[i].Stamp += 3
	}
	verdicts := track(clock.NewTracker(125, fit, false), s.ticks)
	require.Equal(t, "the time steps forward by 3 s while the counter runs on; the rows are joined", verdicts[1200].String())
	fit.Counter.RowNumber = true
	require.Equal(t, 375.0, track(clock.NewTracker(125, fit, false), s.ticks)[1200].Lost)
}

func TestLiveRowsWaitLittle(t *testing.T) {
	l := link{rate: 250, burst: 1, jitter: 0.001}
	s := l.send(rand.New(rand.NewPCG(1, 1)), 2000, func(i int) bool { return i/100 == 10 })
	tracker, held, most := clock.NewTracker(l.rate, clock.Fit{}, true), 0, 0
	for _, tick := range s.ticks {
		tracker.Add(tick)
		held++
		for _, ok := tracker.Next(true); ok; _, ok = tracker.Next(true) {
			held--
		}
		most = max(most, held)
	}
	require.Zero(t, held)
	require.InDelta(t, 0.25*l.rate, most, 5)
}

func FuzzTracker(f *testing.F) {
	f.Add([]byte("\x01\x01\x01\x01\x01\x01\x01\x01\x40\x01\x01\x09\xf0\x01\x01\x01\x00\x00\x00\x01"))
	f.Fuzz(func(t *testing.T, steps []byte) {
		var ticks []clock.Tick
		var at clock.Tick
		for i := 0; i+1 < len(steps); i += 2 {
			d := float64(int8(steps[i]))
			at.Stamp, at.Count = at.Stamp+d*d*d/250, float64(byte(at.Count)+steps[i+1])
			ticks = append(ticks, at)
		}
		verdicts := track(clock.NewTracker(250, clock.Estimate(ticks, clock.Counter{}), len(steps)%2 == 0), ticks)
		require.Len(t, verdicts, len(ticks))
		for _, v := range verdicts {
			require.True(t, v.Lost >= 0 && v.Lost == math.Trunc(v.Lost), "%+v", v.Lost)
		}
	})
}
