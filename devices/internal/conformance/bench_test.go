//go:build unix

package conformance

import (
	"context"
	"io"
	"os"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/creack/pty"
	"golang.org/x/sys/unix"

	"github.com/tristim/tristim/devices/serial"
	"github.com/tristim/tristim/internal/expect"
)

// timeout is the drivers' in these tests: short, but long enough for a busy machine.
const timeout = 1500 * time.Millisecond

// bench is a simulated instrument at the far end of a pseudo-terminal, with a tap that can spoil its replies.
type bench struct {
	subject
	world
	t      *testing.T
	master *os.File
	port   serial.Port

	mu    sync.Mutex
	heard strings.Builder
	// spoil turns a reply into the fragments that are sent in its place.
	spoil func(reply string) []string
}

func newBench(t *testing.T, s subject) *bench {
	master, slave, err := pty.Open()
	expect.NoError(t, err)
	b := &bench{subject: s, t: t, master: interruptible(t, master)}
	b.port, err = serial.Open(slave.Name(), 9600)
	expect.NoError(t, err)
	instrument, err := s.instrument(&b.world)
	expect.NoError(t, err)
	var served sync.WaitGroup
	served.Go(func() { _ = instrument.Serve(t.Context(), b) })
	t.Cleanup(func() {
		_, _, _ = b.port.Close(), b.master.Close(), slave.Close()
		served.Wait()
	})
	return b
}

// interruptible replaces a file with one whose Close ends a Read in progress.
func interruptible(t *testing.T, file *os.File) *os.File {
	defer file.Close()
	fd, err := unix.Dup(int(file.Fd()))
	expect.NoError(t, err)
	expect.NoError(t, unix.SetNonblock(fd, true))
	return os.NewFile(uintptr(fd), file.Name())
}

func (b *bench) Read(buffer []byte) (int, error) {
	n, err := b.master.Read(buffer)
	b.mu.Lock()
	defer b.mu.Unlock()
	b.heard.Write(buffer[:n])
	return n, err
}

func (b *bench) Write(reply []byte) (int, error) {
	fragments := []string{string(reply)}
	b.mu.Lock()
	if b.spoil != nil {
		fragments = b.spoil(string(reply))
	}
	b.mu.Unlock()
	for i, fragment := range fragments {
		if i > 0 {
			time.Sleep(2 * time.Millisecond)
		}
		if _, err := b.master.WriteString(fragment); err != nil {
			return 0, err
		}
	}
	return len(reply), nil
}

func (b *bench) tap(spoil func(reply string) []string) {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.spoil = spoil
}

// start opens the driver and shows that it works.
func (b *bench) start() io.Closer {
	b.t.Helper()
	device, err := b.open(b.t.Context(), b.port, timeout)
	expect.NoError(b.t, err)
	b.succeed(device, 2)
	return device
}

func (b *bench) try(device io.Closer, n int) error { return act(b.t.Context(), device, &b.world, n) }

func (b *bench) succeed(device io.Closer, n int) {
	b.t.Helper()
	expect.NoError(b.t, b.try(device, n))
}

// interrupt starts a move or measurement that takes the given time, and calls event once the instrument is at work.
func (b *bench) interrupt(ctx context.Context, device io.Closer, takes time.Duration, event func()) error {
	b.delay.Store(int64(takes))
	before := b.begun.Load()
	var watcher sync.WaitGroup
	defer watcher.Wait()
	watcher.Go(func() {
		eventually(func() bool { return b.begun.Load() > before })
		b.delay.Store(int64(200 * time.Millisecond))
		event()
	})
	return act(ctx, device, &b.world, 3)
}

func (b *bench) cancel(device io.Closer, takes time.Duration) {
	ctx, cancel := context.WithCancel(b.t.Context())
	defer cancel()
	expectKind(b.t, b.interrupt(ctx, device, takes, cancel), context.Canceled)
}

// expectFarewell checks that the command that leaves remote mode was the last to be sent.
func (b *bench) expectFarewell() {
	b.t.Helper()
	if !eventually(func() bool {
		b.mu.Lock()
		defer b.mu.Unlock()
		return strings.HasSuffix(b.heard.String(), b.farewell)
	}) {
		b.t.Errorf("the last command was not %q", b.farewell)
	}
}

func eventually(condition func() bool) bool {
	for range 1000 {
		if condition() {
			return true
		}
		time.Sleep(5 * time.Millisecond)
	}
	return false
}
