// Package daemon serves a station over HTTP: the API, its description, metrics and the console.
package daemon

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/http"
	"os"
	"runtime"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/tristim/tristim/cmd/tristim/internal/config"
	"github.com/tristim/tristim/cmd/tristim/internal/station"
	"github.com/tristim/tristim/cmd/tristim/internal/station/jobs"
)

// Limits on what clients can ask.
const (
	mostBodyBytes   = 64 << 10
	mostHeaderBytes = 16 << 10
	shortestToken   = 16
)

// Daemon is a station with its queue and its listener.
type Daemon struct {
	// URL is where it can be reached from this computer.
	URL string

	station  *station.Station
	queue    *jobs.Queue
	log      *slog.Logger
	listener net.Listener
	// rendering holds a token for each picture being made, to bound memory.
	rendering chan struct{}
}

// Listen claims the station, reads its jobs and opens the address in its settings. [Daemon.Serve] must follow.
func Listen(st *station.Station, log *slog.Logger) (*Daemon, error) {
	settings := st.Config.Serve
	address, err := checkAddress(settings)
	if err != nil {
		return nil, err
	}
	secure, err := loadTLS(settings)
	if err != nil {
		return nil, err
	}
	if err := st.Claim(); err != nil {
		return nil, err
	}
	st.Folder.Sweep()
	d := &Daemon{station: st, log: log, rendering: make(chan struct{}, 2)}
	if d.queue, err = jobs.Open(st, log); err != nil {
		return nil, err
	}
	listener, err := net.ListenTCP("tcp", address)
	if err != nil {
		return nil, fmt.Errorf("%w: choose another address with --listen", err)
	}
	d.listener, d.URL = listener, "http://"+reachableAt(listener.Addr())
	if secure != nil {
		d.listener, d.URL = tls.NewListener(listener, secure), "https://"+reachableAt(listener.Addr())
	} else if !address.IP.IsLoopback() {
		log.Warn("without TLS, anyone on the network can read the token: set serve.tls_cert and serve.tls_key")
	}
	if err := announce(st.Folder, d.URL, secure); err != nil {
		return nil, errors.Join(err, listener.Close())
	}
	return d, nil
}

func checkAddress(settings config.Serve) (*net.TCPAddr, error) {
	address, err := net.ResolveTCPAddr("tcp", settings.Listen)
	switch {
	case err != nil:
		return nil, fmt.Errorf("cannot listen on %q: %w", settings.Listen, err)
	case !address.IP.IsLoopback() && len(settings.Token) < shortestToken:
		return nil, fmt.Errorf("%s can be reached from other computers, so it needs a token of at least %d characters: "+
			"set TRISTIM_SERVE_TOKEN, or listen on 127.0.0.1", settings.Listen, shortestToken)
	}
	return address, nil
}

func loadTLS(settings config.Serve) (*tls.Config, error) {
	if settings.TLSCert == "" && settings.TLSKey == "" {
		return nil, nil
	}
	certificate, err := tls.LoadX509KeyPair(settings.TLSCert, settings.TLSKey)
	if err != nil {
		return nil, fmt.Errorf("serve.tls_cert and serve.tls_key: %w", err)
	}
	return &tls.Config{
		Certificates: []tls.Certificate{certificate},
		MinVersion:   tls.VersionTLS12,
		NextProtos:   []string{"h2", "http/1.1"},
	}, nil
}

func reachableAt(address net.Addr) string {
	host, port, _ := net.SplitHostPort(address.String()) // a listener's address has both
	if net.ParseIP(host).IsUnspecified() {
		host = "127.0.0.1"
	}
	return net.JoinHostPort(host, port)
}

// Serve serves until the context ends, then interrupts the jobs under way and closes every connection.
func (d *Daemon) Serve(ctx context.Context) error {
	const grace, spareThreads = 3 * time.Second, 2
	// With every thread busy on pixels, Go looks at the network only every 10 ms or so.
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(runtime.GOMAXPROCS(0) + spareThreads))
	group, ctx := errgroup.WithContext(ctx)
	metrics := newMetrics(d)
	server := &http.Server{
		Handler: d.handler(metrics), BaseContext: func(net.Listener) context.Context { return ctx },
		ReadHeaderTimeout: 10 * time.Second, IdleTimeout: 2 * time.Minute, MaxHeaderBytes: mostHeaderBytes,
		ErrorLog: slog.NewLogLogger(d.log.Handler(), slog.LevelWarn),
	}
	group.Go(func() error { metrics.countJobs(ctx, d.queue); return nil })
	group.Go(func() error { d.queue.Serve(ctx); return nil })
	group.Go(func() error { return server.Serve(d.listener) })
	d.log.Info("listening", "url", d.URL, "data", d.station.Folder, "simulated", d.station.Config.Simulator.Enabled)

	<-ctx.Done()
	closing, cancel := context.WithTimeout(context.WithoutCancel(ctx), grace)
	defer cancel()
	if server.Shutdown(closing) != nil {
		_ = server.Close() // only clients that would not leave are cut off
	}
	err := group.Wait()
	if errors.Is(err, http.ErrServerClosed) {
		err = nil
	}
	d.log.Info("stopped")
	return errors.Join(err, os.Remove(announcementPath(d.station.Folder)))
}
