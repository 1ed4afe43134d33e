package gphoto

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"strings"
	"time"

	"github.com/tristim/tristim/devices"
	"github.com/tristim/tristim/devices/traffic"
)

const (
	programName    = "gphoto2"
	commandTimeout = 30 * time.Second
	// exitGrace is how long an interrupted gphoto2 has to release the camera before it is killed.
	exitGrace = time.Second
)

// ErrNotInstalled means that gphoto2 is not on the PATH.
var ErrNotInstalled = errors.New("gphoto2 is not installed")

// program runs gphoto2, for one camera if the target names one.
type program struct {
	target   Info
	recorder *traffic.Recorder
}

// run returns what gphoto2 prints when it is run in dir.
func (p program) run(ctx context.Context, timeout time.Duration, dir string, actions ...string) (string, error) {
	path, err := exec.LookPath(programName)
	if err != nil {
		return "", fmt.Errorf("%w: install the gphoto2 package and put it on the PATH", ErrNotInstalled)
	}
	ctx, cancel := context.WithTimeout(ctx, timeout)
	defer cancel()
	args := append(p.target.arguments(), actions...)
	var stdout, stderr bytes.Buffer
	cmd := exec.CommandContext(ctx, path, args...)
	cmd.Dir, cmd.Env = dir, append(os.Environ(), "LC_ALL=C", "LANGUAGE=C")
	cmd.Stdout, cmd.Stderr = &stdout, &stderr
	cmd.Cancel, cmd.WaitDelay = func() error { return cmd.Process.Signal(os.Interrupt) }, exitGrace

	p.recorder.Record("camera", programName, traffic.Sent, fmt.Appendf(nil, "%q", args))
	err = cmd.Run()
	p.recorder.Record("camera", programName, traffic.Received, stdout.Bytes())
	if stderr.Len() > 0 {
		p.recorder.Record("camera", programName+" errors", traffic.Received, stderr.Bytes())
	}
	if err = outcome(ctx, err, stderr.String()); err != nil {
		p.recorder.Record("camera", programName, traffic.Fault, []byte(err.Error()))
		return "", err
	}
	return stdout.String(), nil
}

// outcome judges a run. gphoto2 can exit with 0 after it has reported an error.
func outcome(ctx context.Context, exit error, stderr string) error {
	switch {
	case errors.Is(ctx.Err(), context.DeadlineExceeded):
		return fmt.Errorf("%w (%w): %s", devices.ErrNoReply, ctx.Err(), wakeAdvice)
	case ctx.Err() != nil:
		return ctx.Err()
	case strings.Contains(stderr, "*** Error") || strings.Contains(stderr, "ERROR:"):
		return diagnose(stderr)
	case exit != nil:
		return diagnose(exit.Error() + "\n" + stderr)
	}
	return nil
}
