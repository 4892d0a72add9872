package main

import (
	"cmp"
	"runtime"
	"sync"
	"sync/atomic"
)

// each calls f for 0 to n-1 on all cores, and returns the first error.
func each(n int, f func(i int) error) error {
	var (
		wg   sync.WaitGroup
		next atomic.Int64
		errs = make([]error, n)
	)
	for range runtime.GOMAXPROCS(0) {
		wg.Go(func() {
			for i := int(next.Add(1)) - 1; i < n; i = int(next.Add(1)) - 1 {
				errs[i] = f(i)
			}
		})
	}
	wg.Wait()
	return cmp.Or(errs...)
}
