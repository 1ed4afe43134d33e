package daemon_test

import (
	"fmt"
	"net/http"
	"runtime"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/tristim/tristim/cmd/tristim/internal/config"
	"github.com/tristim/tristim/cmd/tristim/internal/station/jobs"
	"github.com/tristim/tristim/internal/robust"
)

// BenchmarkStatusDuringShoots has 50 clients each ask for the status 20 times a second while shoots are taken and developed.
func BenchmarkStatusDuringShoots(b *testing.B) {
	const clients, pause = 50, 50 * time.Millisecond
	s := start(b, func(c *config.Config) { c.Simulator.Size = config.Size{2080, 1560} })
	s.run(`{"kind": "shoot", "name": "charts", "charts": true}`)
	latencies := make([][]float64, clients)
	stop := make(chan struct{})
	var group sync.WaitGroup
	for i := range latencies {
		group.Go(func() {
			for {
				select {
				case <-stop:
					return
				case <-time.After(pause):
				}
				begun := time.Now()
				if status, _ := s.request(http.MethodGet, "/api/status", ""); status != http.StatusOK {
					b.Errorf("status %d", status)
				}
				latencies[i] = append(latencies[i], float64(time.Since(begun).Microseconds())/1000)
			}
		})
	}
	for i := 0; b.Loop(); i++ {
		s.run(fmt.Sprintf(`{"kind": "shoot", "name": "scene%d"}`, i))
	}
	close(stop)
	group.Wait()
	all := slices.Concat(latencies...)
	b.ReportMetric(robust.Quantile(all, 0.99), "p99-ms")
	b.ReportMetric(float64(len(all)), "calls")
}

// BenchmarkManyShoots compares the live heap and the goroutines before and after; run it with -benchtime 200x.
func BenchmarkManyShoots(b *testing.B) {
	s := start(b, nil)
	s.run(`{"kind": "shoot", "name": "charts", "charts": true}`)
	s.run(`{"kind": "shoot", "name": "warm"}`)
	measure := func() (heap, goroutines float64) {
		var stats runtime.MemStats
		runtime.GC()
		runtime.GC() // the second empties the pools
		runtime.ReadMemStats(&stats)
		return float64(stats.HeapAlloc) / (1 << 20), float64(runtime.NumGoroutine())
	}
	heapBefore, goroutinesBefore := measure()
	for i := 0; b.Loop(); i++ {
		s.await(s.submit(fmt.Sprintf(`{"kind": "shoot", "name": "scene%d"}`, i)), jobs.Done)
	}
	heap, goroutines := measure()
	b.ReportMetric(heapBefore, "MiB-before")
	b.ReportMetric(heap, "MiB-after")
	b.ReportMetric(goroutinesBefore, "goroutines-before")
	b.ReportMetric(goroutines, "goroutines-after")
}
