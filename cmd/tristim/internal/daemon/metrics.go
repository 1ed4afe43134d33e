package daemon

import (
	"context"
	"net/http"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promauto"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"github.com/tristim/tristim/cmd/tristim/internal/station"
	"github.com/tristim/tristim/cmd/tristim/internal/station/jobs"
)

type metrics struct {
	registry *prometheus.Registry
	requests *prometheus.HistogramVec
	jobs     *prometheus.HistogramVec
}

func newMetrics(d *Daemon) *metrics {
	registry := prometheus.NewRegistry()
	registry.MustRegister(collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
	with := promauto.With(registry)
	unfinished := prometheus.GaugeOpts{Name: "tristim_jobs_unfinished", Help: "Jobs that are queued or under way."}
	with.NewGaugeFunc(unfinished, func() (count float64) {
		for _, job := range d.queue.List() {
			if !job.State.Ended() {
				count++
			}
		}
		return count
	})
	for i, device := range d.station.Devices() {
		options := prometheus.GaugeOpts{
			Name:        "tristim_device_connected",
			Help:        "1 if the instrument is connected.",
			ConstLabels: prometheus.Labels{"role": device.Role},
		}
		with.NewGaugeFunc(options, func() float64 {
			if d.station.Devices()[i].State == station.Connected {
				return 1
			}
			return 0
		})
	}
	return &metrics{
		registry: registry,
		requests: with.NewHistogramVec(prometheus.HistogramOpts{
			Name: "tristim_http_request_seconds", Help: "Time to answer a request.",
		}, []string{"code", "method"}),
		jobs: with.NewHistogramVec(prometheus.HistogramOpts{
			Name: "tristim_job_seconds", Help: "Time from submitting a job to its end.", Buckets: prometheus.ExponentialBuckets(0.25, 4, 8),
		}, []string{"kind", "state"}),
	}
}

func (m *metrics) handler() http.Handler {
	return promhttp.HandlerFor(m.registry, promhttp.HandlerOpts{})
}

func (m *metrics) observe(next http.Handler) http.Handler {
	return promhttp.InstrumentHandlerDuration(m.requests, next)
}

// countJobs records every job that ends, until the context does.
func (m *metrics) countJobs(ctx context.Context, queue *jobs.Queue) {
	for ctx.Err() == nil {
		changes, stop := queue.Subscribe()
		for open := true; open; {
			var job jobs.Job
			select {
			case job, open = <-changes:
				if open && job.State.Ended() {
					m.jobs.WithLabelValues(string(job.Kind), string(job.State)).Observe(job.Finished.Sub(job.Created).Seconds())
				}
			case <-ctx.Done():
				open = false
			}
		}
		stop()
	}
}
