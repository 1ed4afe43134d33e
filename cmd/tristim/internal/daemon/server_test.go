package daemon_test

import (
	"context"
	"encoding/json"
	"io"
	"log/slog"
	"net/http"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/tristim/tristim/cmd/tristim/internal/config"
	"github.com/tristim/tristim/cmd/tristim/internal/daemon"
	"github.com/tristim/tristim/cmd/tristim/internal/station"
	"github.com/tristim/tristim/cmd/tristim/internal/station/jobs"
	"github.com/tristim/tristim/internal/expect"
)

// server is a daemon on loopback with a small simulated rig.
type server struct {
	t      testing.TB
	url    string
	folder station.Folder
	client *http.Client
	// stop shuts it down, as the end of the test does.
	stop func()
}

func start(t testing.TB, adjust func(*config.Config)) *server {
	t.Helper()
	settings := config.Default()
	settings.Data, settings.Serve.Listen = t.TempDir(), "127.0.0.1:0"
	settings.Simulator.Enabled, settings.Simulator.Size, settings.Shoot.CorrectionAverage = true, config.Size{320, 240}, 2
	if adjust != nil {
		adjust(settings)
	}
	st, err := station.Open(settings, nil)
	expect.NoError(t, err)
	d, err := daemon.Listen(st, slog.New(slog.DiscardHandler))
	expect.NoError(t, err)
	ctx, cancel := context.WithCancel(context.Background())
	served := make(chan error)
	go func() { served <- d.Serve(ctx) }()
	s := &server{t: t, url: d.URL, folder: st.Folder, client: &http.Client{Transport: &http.Transport{MaxIdleConnsPerHost: 64}}}
	s.stop = sync.OnceFunc(func() {
		s.client.CloseIdleConnections()
		cancel()
		expect.NoError(t, <-served)
		expect.NoError(t, st.Close())
	})
	t.Cleanup(s.stop)
	return s
}

// request sends headers given as names and values in turn.
func (s *server) request(method, path, body string, headers ...string) (status int, reply string) {
	s.t.Helper()
	request, err := http.NewRequest(method, s.url+path, strings.NewReader(body))
	expect.NoError(s.t, err)
	request.Header.Set("Content-Type", "application/json")
	for pair := range slices.Chunk(headers, 2) {
		request.Header.Set(pair[0], pair[1])
	}
	request.Host = request.Header.Get("Host")
	response, err := s.client.Do(request)
	expect.NoError(s.t, err)
	defer response.Body.Close()
	data, err := io.ReadAll(response.Body)
	expect.NoError(s.t, err)
	return response.StatusCode, string(data)
}

func (s *server) ok(method, path, body string) string {
	s.t.Helper()
	status, reply := s.request(method, path, body)
	if status >= http.StatusMultipleChoices {
		s.t.Fatalf("%s %s: %d %s", method, path, status, reply)
	}
	return reply
}

func fetch[T any](s *server, method, path, body string) (value T) {
	s.t.Helper()
	expect.NoError(s.t, json.Unmarshal([]byte(s.ok(method, path, body)), &value))
	return value
}

func (s *server) submit(spec string) string {
	s.t.Helper()
	return fetch[jobs.Job](s, http.MethodPost, "/api/jobs", spec).ID
}

func (s *server) await(id string, want jobs.State) jobs.Job {
	s.t.Helper()
	for {
		job := fetch[jobs.Job](s, http.MethodGet, "/api/jobs/"+id, "")
		if job.State == want {
			return job
		}
		if job.State.Ended() {
			s.t.Fatalf("job %s is %s (%s), want %s", id, job.State, job.Error, want)
		}
		time.Sleep(5 * time.Millisecond)
	}
}

// run returns a job's result.
func (s *server) run(spec string) string {
	s.t.Helper()
	return string(s.await(s.submit(spec), jobs.Done).Result)
}
