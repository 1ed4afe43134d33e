//go:build unix

package testenv

import (
	"context"
	"io"
	"os"
	"sync"
	"testing"

	"github.com/creack/pty"
	"golang.org/x/sys/unix"
	"golang.org/x/term"

	"github.com/tristim/tristim/internal/expect"
)

// Terminal serves the far end of a raw pseudo-terminal until the test ends, and returns the name of its near end.
func Terminal(t *testing.T, serve func(context.Context, io.ReadWriter) error) string {
	t.Helper()
	blocking, near, err := pty.Open()
	expect.NoError(t, err)
	defer blocking.Close()
	_, err = term.MakeRaw(int(near.Fd()))
	expect.NoError(t, err)
	// Only a file that does not block can be closed in the middle of a read.
	descriptor, err := unix.FcntlInt(blocking.Fd(), unix.F_DUPFD_CLOEXEC, 0)
	expect.NoError(t, err)
	expect.NoError(t, unix.SetNonblock(descriptor, true))
	far := os.NewFile(uintptr(descriptor), blocking.Name())
	var served sync.WaitGroup
	served.Go(func() { _ = serve(t.Context(), far) }) // which fails when the test ends
	t.Cleanup(func() {
		_, _ = far.Close(), near.Close()
		served.Wait()
	})
	return near.Name()
}
