//go:build unix

package cli

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/tristim/tristim/capture"
	"github.com/tristim/tristim/cmd/tristim/internal/daemon"
	"github.com/tristim/tristim/cmd/tristim/internal/station"
	"github.com/tristim/tristim/cmd/tristim/internal/station/jobs"
	"github.com/tristim/tristim/internal/expect"
	"github.com/tristim/tristim/raster"
	"github.com/tristim/tristim/raster/imagefile"
	"github.com/tristim/tristim/spectral/specfile"
)

// startDaemon starts a daemon as a process of its own, and waits until it answers.
func startDaemon(t *testing.T, folder station.Folder) (*exec.Cmd, *daemon.Client) {
	announcement := filepath.Join(string(folder), "daemon.json")
	_ = os.Remove(announcement) // its return is the sign that the new daemon has the lock
	process := exec.CommandContext(t.Context(), "tristim", "serve", "--sim", "--listen", "127.0.0.1:0", "--data", string(folder))
	process.Env = append(os.Environ(), "TRISTIM_SIMULATOR_SIZE=240x180", "TRISTIM_SHOOT_CORRECTION_AVERAGE=2", "GORACE=atexit_sleep_ms=0")
	expect.NoError(t, process.Start())
	for deadline := time.Now().Add(time.Minute); time.Now().Before(deadline); time.Sleep(2 * time.Millisecond) {
		client, err := daemon.Find(folder, "")
		expect.NoError(t, err)
		if client != nil {
			return process, client
		}
	}
	t.Fatal("the daemon did not start")
	return nil, nil
}

// resumeAll resumes the interrupted jobs, and returns the ones that are not done.
func resumeAll(t *testing.T, client *daemon.Client, ids []string) (unfinished []string) {
	for _, id := range ids {
		job, err := client.Get(t.Context(), id)
		if err == nil && job.State == jobs.Interrupted {
			job, err = client.Resume(t.Context(), id)
		}
		expect.NoError(t, err)
		if job.State.Ended() && job.State != jobs.Done {
			t.Fatalf("job %s (%s) is %s: %s", id, job.Kind, job.State, job.Error)
		}
		if job.State != jobs.Done {
			unfinished = append(unfinished, id)
		}
	}
	return unfinished
}

func TestKillsLoseNoJobAndCorruptNoFile(t *testing.T) {
	kills := 100
	if testing.Short() {
		kills = 5
	}
	folder, random := station.Folder(t.TempDir()), rand.New(rand.NewPCG(5, 6))
	var acknowledged, unfinished []string
	for round := range kills {
		process, client := startDaemon(t, folder)
		if unfinished = resumeAll(t, client, unfinished); len(unfinished) < 2 {
			spec := jobs.Spec{Kind: jobs.Shoot, Name: fmt.Sprint("shoot", round), Charts: len(acknowledged)%10 == 0}
			job, err := client.Submit(t.Context(), spec)
			expect.NoError(t, err)
			acknowledged, unfinished = append(acknowledged, job.ID), append(unfinished, job.ID)
		}
		time.Sleep(time.Duration(random.IntN(120_000)) * time.Microsecond)
		expect.NoError(t, process.Process.Kill())
		expect.Error(t, process.Wait(), "killed")
	}
	process, client := startDaemon(t, folder)
	for unfinished = acknowledged; len(unfinished) > 0; time.Sleep(10 * time.Millisecond) {
		unfinished = resumeAll(t, client, unfinished)
	}
	expect.NoError(t, process.Process.Signal(syscall.SIGTERM))
	expect.NoError(t, process.Wait())

	expect.Equal(t, "shoots", len(folder.ListShoots()), len(acknowledged))
	files := 0
	expect.NoError(t, filepath.WalkDir(string(folder), func(path string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() || strings.HasPrefix(entry.Name(), ".") {
			return err
		}
		files++
		return readWhole(t, path)
	}))
	t.Logf("%d kills, %d jobs, %d files", kills, len(acknowledged), files)
}

func readWhole(t *testing.T, path string) (err error) {
	switch filepath.Ext(path) {
	case ".yaml":
		_, err = capture.Open(path)
	case ".csv":
		_, err = specfile.Read(path)
	case ".json":
		if data, _ := os.ReadFile(path); !json.Valid(data) {
			err = errors.New(path + " is not JSON")
		}
	case ".tif", ".png":
		var file *imagefile.File
		if file, err = imagefile.Open(path); err == nil {
			defer file.Close()
			_, err = raster.Load(t.Context(), file)
		}
	}
	return err
}

func TestCommandsGoThroughARunningDaemon(t *testing.T) {
	folder := station.Folder(t.TempDir())
	process, _ := startDaemon(t, folder)
	run := func(args ...string) string {
		output, err := exec.CommandContext(t.Context(), "tristim", append(args, "--data", string(folder))...).CombinedOutput()
		if err != nil {
			t.Fatalf("%v: %v\n%s", args, err, output)
		}
		return string(output)
	}
	expect.Contains(t, run("shoot", "charts", "--charts"), "Job 1 of the daemon", "on 64 patches")
	expect.Contains(t, run("wheel", "move", "2"), "Position 2 G")
	expect.Contains(t, run("jobs"), "charts", "done")
	expect.Contains(t, run("calibrations"), "current")
	expect.NoError(t, process.Process.Signal(syscall.SIGTERM))
	expect.NoError(t, process.Wait())
}
