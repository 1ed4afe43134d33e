//go:build linux

package main

import (
	"context"
	"fmt"
	"io"
	"os"
	"os/exec"
	"slices"
	"syscall"
	"time"

	"github.com/tristim/tristim/internal/robust"
)

// contest is a command of ours, and the baseline's for the same work, if it has one.
type contest struct {
	name         string
	ours, theirs []string
	// other, if set, is a command of whose time ours is also given as a multiple.
	other     []string
	otherName string
}

// usage holds the time and the peak memory of each run.
type usage struct{ seconds, mebibytes []float64 }

func (u *usage) measure(ctx context.Context, command []string, env ...string) error {
	syscall.Sync() // so that no run pays for what an earlier one left unwritten
	process := exec.CommandContext(ctx, command[0], command[1:]...)
	process.Env = append(os.Environ(), env...)
	start := time.Now()
	if output, err := process.CombinedOutput(); err != nil {
		return fmt.Errorf("%q: %w\n%s", command, err, output)
	}
	u.seconds = append(u.seconds, time.Since(start).Seconds())
	u.mebibytes = append(u.mebibytes, float64(process.ProcessState.SysUsage().(*syscall.Rusage).Maxrss)/1024)
	return nil
}

// time is the median, and memory the highest, of the runs after the first.
func (u *usage) time() float64   { return robust.Median(u.seconds[1:]) }
func (u *usage) memory() float64 { return slices.Max(u.mebibytes[1:]) }

// run takes turns between the commands, and writes a row of the table.
func (c contest) run(ctx context.Context, runs int, table io.Writer) error {
	var ours, theirs, other usage
	for range runs + 1 {
		err := ours.measure(ctx, c.ours)
		if err == nil && c.theirs != nil {
			err = theirs.measure(ctx, c.theirs)
		}
		if err == nil && c.other != nil {
			err = other.measure(ctx, c.other)
		}
		if err != nil {
			return err
		}
	}
	fmt.Fprintf(table, "%s\t%.3f\t%.0f\t", c.name, ours.time(), ours.memory())
	if c.theirs == nil {
		fmt.Fprintln(table, "\t\t")
	} else {
		fmt.Fprintf(table, "%.3f\t%.0f\t%.1f x\n", theirs.time(), theirs.memory(), theirs.time()/ours.time())
	}
	if c.other != nil {
		fmt.Fprintf(table, "  against %s, %.3f s\t%.2f x\t\t\t\t\n", c.otherName, other.time(), ours.time()/other.time())
	}
	return nil
}
