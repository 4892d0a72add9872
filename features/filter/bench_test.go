package filter

import (
	"fmt"
	"testing"
)

func BenchmarkStream(b *testing.B) {
	for _, c := range []struct {
		name string
		f    design
	}{
		{"BandPass4", must(BandPass(4, 8, 13, 256))},
		{"FIR129", must(NewFIR(128, FIRSettings{Low: 4, High: 30, Taps: 129}))},
	} {
		for _, n := range []int{8, 32, 64, 128, 65536, 655360} {
			b.Run(fmt.Sprint(c.name, "/", n), func(b *testing.B) {
				s, dst, x := c.f.Stream(), make([]float64, n), tone(n, 10, 256, 0)
				b.ReportAllocs()
				b.SetBytes(8 * int64(n))
				for b.Loop() {
					s.Process(dst, x)
				}
			})
		}
	}
}

func BenchmarkBank(b *testing.B) {
	for _, n := range []int{16, 128, 65536, 655360} {
		b.Run(fmt.Sprint("8x", n), func(b *testing.B) {
			bank := must(must(BandPass(4, 8, 13, 256)).Bank(8))
			var src [][]float64
			for range 8 {
				src = append(src, tone(n, 10, 256, 0))
			}
			dst := bank.Process(nil, src)
			b.ReportAllocs()
			b.SetBytes(8 * 8 * int64(n))
			for b.Loop() {
				bank.Process(dst, src)
			}
		})
	}
}

func BenchmarkZeroPhase(b *testing.B) {
	f, dst, x := must(BandPass(4, 8, 13, 256)), make([]float64, 65536), tone(65536, 10, 256, 0)
	b.ReportAllocs()
	for b.Loop() {
		f.ZeroPhase(dst, x)
	}
}

// Each turn takes about one second of signal to 128 Hz.
func BenchmarkResampleStream(b *testing.B) {
	for _, from := range []float64{83.333, 128, 128.03, 160, 512, 1000} {
		b.Run(fmt.Sprint(from), func(b *testing.B) {
			r, x := must(NewResampler(from, 128)), tone(int(from), 10, from, 0)
			s, dst := r.Stream(), make([]float64, 0, r.Len(len(x)))
			b.ReportAllocs()
			for b.Loop() {
				s.Append(dst, x)
			}
		})
	}
}
