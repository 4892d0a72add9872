package svm

import (
	"fmt"
	"runtime"
	"testing"
)

func BenchmarkTrainClassifier(b *testing.B) {
	for _, bm := range []struct {
		rows, features, classes int
		s                       Settings
	}{
		{1000, 12, 2, Settings{}},
		{10000, 12, 2, Settings{}},
		{100000, 12, 2, Settings{}},
		{10000, 12, 2, Settings{C: 30}},
		{3000, 256, 2, Settings{}},
		{6000, 128, 2, Settings{}},
		{10000, 51, 2, Settings{Kernel: Linear}},
		{100000, 51, 2, Settings{Kernel: Linear}},
		{3000, 12, 2, Settings{Nu: 0.5}},
		{3000, 12, 2, Settings{Kernel: Polynomial}},
		{3000, 12, 2, Settings{Kernel: Sigmoid}},
		{10000, 12, 6, Settings{}},
		{10000, 12, 6, Settings{Workers: 2}},
	} {
		name := fmt.Sprintf("%v/%dx%d/classes=%d/C=%v/workers=%d", bm.s.Kernel, bm.rows, bm.features, bm.classes, max(bm.s.C, 1), max(bm.s.Workers, 1))
		b.Run(name, func(b *testing.B) {
			x, y := blobs(1, bm.rows, bm.features, bm.classes)
			b.ReportAllocs()
			var c *Classifier
			for b.Loop() {
				c = mustClassifier(b, x, y, bm.s)
			}
			b.ReportMetric(float64(c.Report().Iterations), "iterations")
			b.ReportMetric(float64(c.Report().SupportVectors), "vectors")
		})
	}
}

func BenchmarkTrainRegressor(b *testing.B) {
	for _, rows := range []int{1000, 10000, 100000} {
		b.Run(fmt.Sprintf("%dx12", rows), func(b *testing.B) {
			if rows > 10000 && testing.Short() {
				b.Skip("takes minutes")
			}
			x, y := wave(1, rows, 12)
			b.ReportAllocs()
			var r *Regressor
			for b.Loop() {
				r = mustRegressor(b, x, y, Settings{})
			}
			b.ReportMetric(float64(r.Report().Iterations), "iterations")
			b.ReportMetric(float64(r.Report().SupportVectors), "vectors")
		})
	}
}

// BenchmarkTrainMemory reports the most live memory that training adds: the
// cache, and a few copies of the data. The whole kernel matrix would take 763 MiB
// for the smaller table and 76,294 MiB for the larger.
func BenchmarkTrainMemory(b *testing.B) {
	live := func() float64 {
		var m runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&m)
		return float64(m.HeapAlloc) / (1 << 20)
	}
	for _, bm := range []struct{ rows, cacheMiB int }{{10000, 1}, {10000, 10}, {10000, 100}, {100000, 10}} {
		b.Run(fmt.Sprintf("%dx12/cache=%dMiB", bm.rows, bm.cacheMiB), func(b *testing.B) {
			x, y := blobs(1, bm.rows, 12, 2)
			before, peak := live(), 0.0
			s := Settings{CacheBytes: bm.cacheMiB << 20, Progress: func(Progress) { peak = max(peak, live()-before) }}
			for b.Loop() {
				mustClassifier(b, x, y, s)
			}
			b.ReportMetric(peak, "peak-MiB")
		})
	}
}

func BenchmarkPredict(b *testing.B) {
	for _, features := range []int{12, 256} {
		x, y := blobs(1, 1000, features, 2)
		for _, k := range allKernels {
			b.Run(fmt.Sprintf("%v/features=%d", k, features), func(b *testing.B) {
				c := mustClassifier(b, x, y, Settings{Kernel: k})
				b.ReportAllocs()
				for b.Loop() {
					c.Predict(x.RawRowView(0))
				}
				b.ReportMetric(float64(c.Vectors()), "vectors")
			})
		}
	}
}

func BenchmarkPredictBatch(b *testing.B) {
	x, y := blobs(1, 10000, 12, 2)
	c := mustClassifier(b, x, y, Settings{})
	for _, bm := range []struct{ rows, workers int }{{10000, 1}, {10000, 2}, {100000, 1}} {
		b.Run(fmt.Sprintf("rows=%d/workers=%d", bm.rows, bm.workers), func(b *testing.B) {
			x, y := blobs(2, bm.rows, 12, 2)
			b.ReportAllocs()
			for b.Loop() {
				if _, err := c.PredictBatch(y, x, bm.workers); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}

// BenchmarkReduce also reports the accuracy on new rows, before and after.
func BenchmarkReduce(b *testing.B) {
	for _, bm := range []struct{ features, classes int }{{12, 2}, {51, 6}} {
		x, y := blobs(1, 2000, bm.features, bm.classes)
		testX, testY := blobs(2, 10000, bm.features, bm.classes)
		full := mustClassifier(b, x, y, Settings{})
		for _, share := range []float64{0.3, 0.1, 0.03} {
			b.Run(fmt.Sprintf("2000x%d/classes=%d/share=%v", bm.features, bm.classes, share), func(b *testing.B) {
				b.ReportAllocs()
				var small *Classifier
				var err error
				for b.Loop() {
					if small, err = full.Reduce(b.Context(), x, share); err != nil {
						b.Fatal(err)
					}
				}
				b.ReportMetric(float64(full.Vectors()), "vectors-before")
				b.ReportMetric(accuracy(full.Predict, testX, testY), "accuracy-before")
				b.ReportMetric(accuracy(small.Predict, testX, testY), "accuracy-after")
			})
		}
	}
}
