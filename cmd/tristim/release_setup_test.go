package main

import (
	"bytes"
	"compress/gzip"
	"encoding/json"
	"flag"
	"io"
	"io/fs"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/tristim/tristim/internal/expect"
)

// The release tests hold the promises of docs/compatibility.md. They know the application only as its users do.

const (
	releaseDir = "../../testdata/v1"
	// runAsTristim is the variable that makes the test binary act as the program.
	runAsTristim = "RUN_AS_TRISTIM"
)

var (
	recordFrom   = flag.String("record-from", "", "record what is expected from the release's binary at this absolute path")
	recordSource = flag.String("record-source", "", "with -record-from, the folder of the release's source")
)

func TestMain(m *testing.M) {
	if os.Getenv(runAsTristim) != "" {
		main()
	}
	os.Exit(m.Run())
}

// workspace is a folder in which the program is run.
type workspace struct {
	t   *testing.T
	dir string
}

// copySamples returns a workspace that holds the release's samples, unpacked.
func copySamples(t *testing.T) workspace {
	t.Helper()
	w := workspace{t: t, dir: t.TempDir()}
	samples := os.DirFS(filepath.Join(releaseDir, "samples"))
	expect.NoError(t, fs.WalkDir(samples, ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		data, err := fs.ReadFile(samples, name)
		expect.NoError(t, err)
		name, packed := strings.CutSuffix(name, ".gz")
		if packed {
			reader, err := gzip.NewReader(bytes.NewReader(data))
			expect.NoError(t, err)
			data, err = io.ReadAll(reader)
			expect.NoError(t, err)
		}
		w.write(name, data)
		return nil
	}))
	return w
}

func (w workspace) path(name string) string { return filepath.Join(w.dir, name) }

func (w workspace) read(name string) []byte {
	w.t.Helper()
	data, err := os.ReadFile(w.path(name))
	expect.NoError(w.t, err)
	return data
}

func (w workspace) write(name string, data []byte) {
	w.t.Helper()
	expect.NoError(w.t, os.MkdirAll(filepath.Dir(w.path(name)), 0o777))
	expect.NoError(w.t, os.WriteFile(w.path(name), data, 0o666))
}

// command prepares a command line, which is split at spaces. The user's own settings are kept out of it.
func (w workspace) command(line string) *exec.Cmd {
	program, err := os.Executable()
	expect.NoError(w.t, err)
	if *recordFrom != "" {
		program = *recordFrom
	}
	command := exec.CommandContext(w.t.Context(), program, strings.Fields(line)...)
	command.Dir = w.dir
	command.Env = slices.DeleteFunc(os.Environ(), func(variable string) bool { return strings.HasPrefix(variable, "TRISTIM_") })
	command.Env = append(command.Env, runAsTristim+"=1")
	return command
}

// run returns the output of a command that must succeed.
func (w workspace) run(line string) []byte {
	w.t.Helper()
	var complaint bytes.Buffer
	command := w.command(line)
	command.Stderr = &complaint
	output, err := command.Output()
	if err != nil {
		w.t.Fatalf("tristim %s: %v\n%s%s", line, err, complaint.Bytes(), output)
	}
	return output
}

// waitFor polls until the condition holds.
func (w workspace) waitFor(what string, condition func() bool) {
	w.t.Helper()
	deadline := time.Now().Add(2 * time.Minute)
	for !condition() {
		if time.Now().After(deadline) {
			w.t.Fatalf("gave up waiting for %s", what)
		}
		time.Sleep(20 * time.Millisecond)
	}
}

// server is a daemon on loopback.
type server struct {
	workspace
	url string
}

// serve runs a daemon on the workspace's data folder until the test ends.
func (w workspace) serve() server {
	w.t.Helper()
	command := w.command("serve --listen 127.0.0.1:0")
	command.Stderr = w.t.Output()
	expect.NoError(w.t, command.Start())
	w.t.Cleanup(func() { _ = command.Wait() }) // the end of the test's context kills it
	var address struct{ URL string }
	w.waitFor("the daemon", func() bool {
		data, err := os.ReadFile(w.path("data/daemon.json"))
		return err == nil && json.Unmarshal(data, &address) == nil
	})
	return server{workspace: w, url: address.URL}
}

// call returns the reply to a request that must succeed.
func (s server) call(method, path, body string) []byte {
	s.t.Helper()
	request, err := http.NewRequestWithContext(s.t.Context(), method, s.url+path, strings.NewReader(body))
	expect.NoError(s.t, err)
	request.Header.Set("Content-Type", "application/json")
	response, err := http.DefaultClient.Do(request)
	expect.NoError(s.t, err)
	defer response.Body.Close()
	reply, err := io.ReadAll(response.Body)
	expect.NoError(s.t, err)
	if response.StatusCode >= http.StatusBadRequest {
		s.t.Fatalf("%s %s: %s: %s", method, path, response.Status, reply)
	}
	return reply
}

func (s server) get(path string) []byte {
	s.t.Helper()
	return s.call(http.MethodGet, path, "")
}

type jobStatus struct{ ID, State, Error string }

// submit queues a job and returns its ID.
func (s server) submit(spec string) string {
	s.t.Helper()
	var job jobStatus
	expect.NoError(s.t, json.Unmarshal(s.call(http.MethodPost, "/api/jobs", spec), &job))
	return job.ID
}

// endJob waits for a job to end, and returns it both whole and in short.
func (s server) endJob(id string) (reply []byte, job jobStatus) {
	s.t.Helper()
	s.waitFor("job "+id, func() bool {
		reply = s.get("/api/jobs/" + id)
		expect.NoError(s.t, json.Unmarshal(reply, &job))
		return job.State != "queued" && job.State != "running"
	})
	return reply, job
}

// finishJob returns a job that must succeed, once it has.
func (s server) finishJob(id string) []byte {
	s.t.Helper()
	reply, job := s.endJob(id)
	if job.State != "done" {
		s.t.Fatalf("job %s is %s: %s", id, job.State, job.Error)
	}
	return reply
}
