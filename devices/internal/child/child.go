// Package child runs the programs that stand for instruments. It never uses a shell, and it ends a program
// together with whatever that has started.
package child

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"sync"
	"time"

	"github.com/tristim/tristim/devices"
)

// grace is how long a program has to end when it is asked to.
const grace = time.Second

// Command is a program to run.
type Command struct {
	// Arguments start with the program, which is looked for on the PATH unless it has a folder in its name.
	Arguments []string
	// Dir is the working folder, at which a relative path to the program starts too.
	Dir string
	// Env is added to the environment.
	Env []string
}

// Find returns the program's absolute path.
func (c Command) Find() (string, error) {
	if len(c.Arguments) == 0 || c.Arguments[0] == "" {
		return "", errors.New("no command is set: list the program and its arguments in the settings")
	}
	program := c.Arguments[0]
	var err error
	if filepath.Base(program) != program && !filepath.IsAbs(program) {
		program, err = filepath.Abs(filepath.Join(c.Dir, program))
	}
	if err == nil {
		program, err = exec.LookPath(program)
	}
	if err != nil {
		return "", fmt.Errorf("%w (%w): install the program, or correct its name and make it executable", devices.ErrDisconnected, err)
	}
	return program, nil
}

// Process is a running program. [Process.Stop] must be called on it.
type Process struct {
	Stdin, Stdout *os.File

	name       string
	group      group
	stderr     *os.File
	complaint  tail
	complained chan struct{}
	// exited is closed once the program and its group have ended, and exit is set.
	exited chan struct{}
	exit   error
	stop   sync.Once
}

// Start runs a program on pipes.
func Start(c Command) (*Process, error) {
	path, err := c.Find()
	if err != nil {
		return nil, err
	}
	cmd := exec.Command(path, c.Arguments[1:]...)
	cmd.Dir = c.Dir
	cmd.Env = append(cmd.Environ(), c.Env...)
	p := &Process{name: filepath.Base(path), complained: make(chan struct{}), exited: make(chan struct{})}
	var stdin, stdout, stderr *os.File
	var pipeErrs [3]error
	stdin, p.Stdin, pipeErrs[0] = os.Pipe()
	p.Stdout, stdout, pipeErrs[1] = os.Pipe()
	p.stderr, stderr, pipeErrs[2] = os.Pipe()
	defer closeAll(stdin, stdout, stderr)
	cmd.Stdin, cmd.Stdout, cmd.Stderr = stdin, stdout, stderr
	if err = errors.Join(pipeErrs[:]...); err == nil {
		started := make(chan error)
		go p.supervise(cmd, started)
		err = <-started
	}
	if err != nil {
		closeAll(p.Stdin, p.Stdout, p.stderr)
		return nil, fmt.Errorf("%w: cannot start %s: %w", devices.ErrDisconnected, p.name, err)
	}
	go func() {
		defer close(p.complained)
		_, _ = io.Copy(&p.complaint, p.stderr) // it ends with the pipe
	}()
	return p, nil
}

func (p *Process) supervise(cmd *exec.Cmd, started chan<- error) {
	// Linux ties a child's death to the thread that started it, so that thread must last.
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	var err error
	p.group, err = startGroup(cmd)
	started <- err
	if err != nil {
		return
	}
	p.exit = cmd.Wait()
	p.group.kill()
	p.group.release()
	close(p.exited)
}

func closeAll(files ...*os.File) {
	for _, file := range files {
		_ = file.Close() // a pipe has nothing to lose
	}
}

// endsWithin reports whether a channel is closed in time.
func endsWithin(ended <-chan struct{}, wait time.Duration) bool {
	select {
	case <-ended:
		return true
	default:
	}
	select {
	case <-ended:
		return true
	case <-time.After(wait):
		return false
	}
}

// Stop gives the program some time to end by itself, asks it to end, and then kills it.
func (p *Process) Stop(patience time.Duration) {
	p.stop.Do(func() {
		if !endsWithin(p.exited, patience) {
			p.group.terminate()
			if !endsWithin(p.exited, grace) {
				p.group.kill()
				<-p.exited
			}
		}
		endsWithin(p.complained, grace)
		closeAll(p.Stdin, p.Stdout, p.stderr)
	})
}

// Lost stops a program whose pipes have failed, and returns the error that says how it ended.
func (p *Process) Lost() error {
	p.Stop(grace)
	return fmt.Errorf("%w: %s", devices.ErrDisconnected, p.describeExit())
}

func (p *Process) describeExit() string {
	if p.exit != nil {
		return fmt.Sprintf("%s ended with %v%s", p.name, p.exit, p.complaint.quoted())
	}
	return p.name + " has ended" + p.complaint.quoted()
}

// Output is the end of what a program printed.
type Output struct{ Stdout, Stderr string }

// Run runs a program to its end, with no input. It fails with [devices.ErrRefused] if the status is not 0,
// [devices.ErrDisconnected] if the program is missing or killed, and [devices.ErrNoReply] if it takes too long.
func Run(ctx context.Context, c Command, timeout time.Duration) (Output, error) {
	if err := ctx.Err(); err != nil {
		return Output{}, err
	}
	p, err := Start(c)
	if err != nil {
		return Output{}, err
	}
	closeAll(p.Stdin)
	var stdout tail
	printed := make(chan struct{})
	go func() {
		defer close(printed)
		_, _ = io.Copy(&stdout, p.Stdout) // it ends with the pipe
	}()
	late := false
	select {
	case <-p.exited:
		endsWithin(printed, grace)
	case <-ctx.Done():
	case <-time.After(timeout):
		late = true
	}
	p.Stop(0)
	output := Output{Stdout: stdout.String(), Stderr: p.complaint.String()}
	exit, _ := errors.AsType[*exec.ExitError](p.exit)
	switch {
	case ctx.Err() != nil:
		return output, ctx.Err()
	case late:
		return output, fmt.Errorf("%w: %s was stopped after %v%s", devices.ErrNoReply, p.name, timeout, p.complaint.quoted())
	case exit != nil && exit.Exited():
		return output, fmt.Errorf("%w: %s", devices.ErrRefused, p.describeExit())
	case p.exit != nil:
		return output, p.Lost()
	}
	return output, nil
}
