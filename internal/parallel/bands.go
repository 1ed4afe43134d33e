// Package parallel spreads bands of image rows over all cores.
package parallel

import (
	"context"
	"runtime"
	"sync/atomic"

	"golang.org/x/sync/errgroup"
)

// BandFunc processes rows y0 to y1-1.
type BandFunc func(y0, y1 int) error

// Bands cuts height rows into bands of at most rows and hands them out in order to one goroutine a core.
// newWorker is called once for each goroutine, one call at a time, so that each can own its buffers.
// The first error, or the context's, stops the work.
func Bands(ctx context.Context, height, rows int, newWorker func() BandFunc) error {
	group, ctx := errgroup.WithContext(ctx)
	bands := (height + rows - 1) / rows
	var next atomic.Int64
	for range min(runtime.GOMAXPROCS(0), runtime.NumCPU(), bands) {
		work := newWorker()
		group.Go(func() error {
			for {
				band := int(next.Add(1)) - 1
				if band >= bands {
					return nil
				}
				if err := ctx.Err(); err != nil {
					return err
				}
				if err := work(band*rows, min((band+1)*rows, height)); err != nil {
					return err
				}
			}
		})
	}
	return group.Wait()
}

// Each calls work for 0 to n-1 across all cores.
func Each(ctx context.Context, n int, work func(i int) error) error {
	return Bands(ctx, n, 1, func() BandFunc {
		return func(i, _ int) error { return work(i) }
	})
}
