// Package command lets a lab's own program stand for a camera, a wheel or a radiometer. The program is run once for
// each frame, move or reading, from a list of arguments and never through a shell.
//
// In the arguments, {exposure} stands for seconds, {slot} for a slot from 1, and {output} for a path without an
// extension in a new, empty folder. A run counts only if it ends with status 0 and leaves a valid result. Whatever
// the program has started is ended with it. This driver has met no hardware.
package command

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/tristim/tristim/devices"
	"github.com/tristim/tristim/devices/internal/child"
	"github.com/tristim/tristim/devices/traffic"
)

// The placeholders in a program's arguments.
const (
	exposureMark = "{exposure}"
	slotMark     = "{slot}"
	outputMark   = "{output}"
)

// Program is what is run. It must come from the user's own settings, never from a request or a data file.
type Program struct {
	// Arguments start with the program.
	Arguments []string
	// Dir is the working folder, at which a relative path to the program starts too.
	Dir string
	// Timeout is the longest that a run may take, besides a camera's exposure: by default 1 minute, or 5 for a radiometer.
	Timeout time.Duration
	// Recorder logs the arguments and what is printed.
	Recorder *traffic.Recorder
}

// runner runs the program of one instrument.
type runner struct {
	program Program
	role    string
	closed  bool
}

// newRunner checks that the program exists and is given the placeholders.
func newRunner(role string, program Program, usualTimeout time.Duration, marks ...string) (runner, error) {
	program.Timeout = cmp.Or(program.Timeout, usualTimeout)
	r := runner{program: program, role: role}
	if _, err := (child.Command{Arguments: program.Arguments, Dir: program.Dir}).Find(); err != nil {
		return r, r.named(err)
	}
	for _, mark := range marks {
		if !slices.ContainsFunc(program.Arguments[1:], func(argument string) bool { return strings.Contains(argument, mark) }) {
			return r, r.named(fmt.Errorf("none of its arguments has %s: add it to %s.command", mark, role))
		}
	}
	return r, nil
}

func (r *runner) named(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("%s's command: %w", r.role, err)
}

func (r *runner) identity() string { return fmt.Sprintf("command %q", r.program.Arguments) }

// run takes pairs of a placeholder and its value.
func (r *runner) run(ctx context.Context, extraTime time.Duration, values ...string) (child.Output, error) {
	if r.closed {
		return child.Output{}, fmt.Errorf("%w: it was closed", devices.ErrDisconnected)
	}
	replacer := strings.NewReplacer(values...)
	arguments := slices.Clone(r.program.Arguments)
	for i := 1; i < len(arguments); i++ {
		arguments[i] = replacer.Replace(arguments[i])
	}
	log := r.program.Recorder
	log.Record(r.role, "command", traffic.Sent, fmt.Appendf(nil, "%q", arguments))
	output, err := child.Run(ctx, child.Command{Arguments: arguments, Dir: r.program.Dir}, r.program.Timeout+extraTime)
	log.Record(r.role, "command", traffic.Received, []byte(output.Stdout))
	if output.Stderr != "" {
		log.Record(r.role, "command errors", traffic.Received, []byte(output.Stderr))
	}
	if err != nil {
		log.Record(r.role, "command", traffic.Fault, []byte(err.Error()))
	}
	return output, err
}

// produce runs the program with a new output path, and hands read the one file that it leaves there.
func (r *runner) produce(ctx context.Context, extraTime time.Duration, values []string, read func(path, stdout string) error) error {
	dir, err := os.MkdirTemp("", "tristim-command-")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(dir) }()
	if dir, err = filepath.Abs(dir); err != nil {
		return err
	}
	output, err := r.run(ctx, extraTime, append(values, outputMark, filepath.Join(dir, "result"))...)
	if err != nil {
		return err
	}
	files, err := os.ReadDir(dir)
	if err != nil {
		return err
	}
	if len(files) != 1 || !files[0].Type().IsRegular() {
		return fmt.Errorf("%w: it ended well but left %d files%s: it must write one plain file at %s",
			devices.ErrBadReply, len(files), child.Quote(output.Stderr), outputMark)
	}
	if err := read(filepath.Join(dir, files[0].Name()), output.Stdout); err != nil {
		return fmt.Errorf("%w: %w", devices.ErrBadReply, err)
	}
	return nil
}
