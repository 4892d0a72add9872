package filter

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/floats"
)

// designs returns filters for 256 Hz with from one to nine sections, and two FIRs.
func designs() []design {
	return []design{
		must(Notch(50, 2, 256)), must(LowPass(3, 3, 256)), must(HighPass(6, 0.5, 256)), must(BandPass(4, 8, 13, 256)),
		must(Chain(must(BandPass(8, 1, 40, 256)), must(Notch(60, 2, 256)))),
		must(NewFIR(256, FIRSettings{Low: 4, High: 30, Taps: 65})), must(NewFIR(256, FIRSettings{High: 30, Taps: 1})),
	}
}

// rough returns noise on an offset, with gaps of all kinds and lengths.
func rough(rng *rand.Rand, n, gaps int) []float64 {
	x := make([]float64, n)
	for i := range x {
		x[i] = 4000 + 20*rng.NormFloat64()
	}
	for range gaps {
		at, bad := rng.IntN(n), []float64{math.NaN(), math.Inf(-1), 1e300}[rng.IntN(3)]
		for i := range min(1+rng.IntN(1<<rng.IntN(9)), n-at) {
			x[at+i] = bad
		}
	}
	return x
}

// cuts calls f with the bounds of blocks of random sizes, some empty, up to n.
func cuts(rng *rand.Rand, n int, f func(lo, hi int)) {
	for lo := 0; lo < n; {
		hi := min(lo+rng.IntN(1<<rng.IntN(11)), n)
		f(lo, hi)
		lo = hi
	}
}

func requireSameBits(t *testing.T, want, got []float64) {
	t.Helper()
	require.Len(t, got, len(want))
	for i := range want {
		if math.Float64bits(want[i]) != math.Float64bits(got[i]) {
			t.Fatalf("sample %d is %v, want %v", i, got[i], want[i])
		}
	}
}

func TestToneOnAnOffsetInChunks(t *testing.T) {
	x := tone(1000, 10, 256, 4000)
	for _, f := range designs() {
		want := f.Stream().Process(nil, x)
		for _, size := range []int{1, 7, 128} {
			s, got := f.Stream(), slices.Clone(x)
			for chunk := range slices.Chunk(got, size) {
				s.Process(chunk, chunk)
			}
			requireSameBits(t, want, got)
		}
		// The offset passes at the gain for 0 Hz from the first sample, and never rings.
		floats.AddConst(-4000*real(f.Response(0)), want)
		require.Less(t, floats.Norm(want, math.Inf(1)), 1.5)
	}
}

func TestBlocksAndResetChangeNothing(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for _, f := range designs() {
		s := f.Stream()
		for gaps := range 12 {
			x := rough(rng, 5000, gaps)
			want := f.Stream().Process(nil, x)
			for i, v := range x {
				if lost := !(math.Abs(v) < 1e5); lost != !(math.Abs(want[i]) < 1e5) || lost != math.IsNaN(want[i]) {
					t.Fatalf("sample %d: %v gave %v", i, v, want[i])
				}
			}
			s.Reset()
			cuts(rng, len(x), func(lo, hi int) { s.Process(x[lo:hi], x[lo:hi]) })
			requireSameBits(t, want, x)
		}
	}
}

func TestShortGapsAreBridgedAndLongOnesRestart(t *testing.T) {
	const start, bridge = 100, 25 // 0.1 s at 256 Hz
	for _, f := range designs() {
		x := tone(300, 10, 256, 4000)
		held := slices.Clone(x)
		for i := range bridge {
			x[start+i], held[start+i] = math.NaN(), x[start-1]
		}
		end := start + bridge
		requireSameBits(t, f.Stream().Process(nil, held)[end:], f.Stream().Process(nil, x)[end:])
		x[end] = math.NaN()
		requireSameBits(t, f.Stream().Process(nil, x[end+1:]), f.Stream().Process(nil, x)[end+1:])
	}
}

func TestSilenceEndsInZeroNotSubnormals(t *testing.T) {
	x := make([]float64, 60000)
	x[1] = 1
	y := must(BandPass(4, 8, 13, 256)).Stream().Process(nil, x)
	require.False(t, slices.ContainsFunc(y, func(v float64) bool { return v != 0 && math.Abs(v) < 0x1p-1022 }))
	require.Zero(t, floats.Norm(y[50000:], 1))
}

func TestZeroPhase(t *testing.T) {
	for _, f := range designs() {
		x, h := tone(12000, 10, 256, 0), f.Response(10)
		y, gain := f.ZeroPhase(nil, x), real(h)*real(h)+imag(h)*imag(h)
		for i := 5900; i < 6100; i++ {
			require.InDelta(t, gain*x[i], y[i], 1e-6)
		}
		x = x[:300]
		x[100] = math.NaN()
		want := slices.Concat(f.ZeroPhase(nil, x[:100]), x[100:101], f.ZeroPhase(nil, x[101:]))
		requireSameBits(t, want, f.ZeroPhase(x, x))
		require.Empty(t, f.ZeroPhase(nil, nil))
	}
}

func TestBankEqualsItsStreams(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for _, f := range designs()[:5] {
		for _, channels := range []int{1, 8, 19} {
			b := must(f.(*IIR).Bank(channels))
			x, part := make([][]float64, channels), make([][]float64, channels)
			for c := range x {
				x[c] = rough(rng, 5000, c%3/2)
			}
			whole := b.Process(nil, x)
			for c := range x {
				requireSameBits(t, f.Stream().Process(nil, x[c]), whole[c])
			}
			b.Reset()
			cuts(rng, 5000, func(lo, hi int) {
				for c := range x {
					part[c] = x[c][lo:hi]
				}
				b.Process(part, part)
			})
			requireSameBits(t, slices.Concat(whole...), slices.Concat(x...))
		}
	}
}

func TestStreamsDoNotAllocate(t *testing.T) {
	x, dst := rough(rand.New(rand.NewPCG(1, 2)), 3000, 2), make([]float64, 3000)
	for _, f := range designs() {
		s := f.Stream()
		require.Zero(t, testing.AllocsPerRun(3, func() { s.Process(dst, x) }))
	}
	r := must(NewResampler(250.1, 128)).Stream()
	require.Zero(t, testing.AllocsPerRun(3, func() { r.Append(dst[:0], x) }))
	b, block := must(must(LowPass(4, 3, 256)).Bank(9)), slices.Repeat([][]float64{x}, 9)
	out := b.Process(nil, block)
	require.Zero(t, testing.AllocsPerRun(3, func() { b.Process(out, block) }))
}

func TestWrongLengthsPanic(t *testing.T) {
	f, one, two := must(LowPass(2, 3, 256)), make([]float64, 1), make([]float64, 2)
	require.PanicsWithValue(t, badLength, func() { f.Stream().Process(one, two) })
	require.PanicsWithValue(t, badLength, func() { f.ZeroPhase(two, one) })
	require.Panics(t, func() { must(f.Bank(2)).Process(nil, [][]float64{one}) })
	require.Panics(t, func() { must(f.Bank(2)).Process(nil, [][]float64{one, two}) })
	require.Panics(t, func() { must(NewResampler(2, 1)).Apply(two, two) })
}
