//go:build unix

package serial

import (
	"errors"
	"sync"

	"golang.org/x/sys/unix"
)

// lock takes an advisory lock on the device. A terminal's exclusive mode is not enough: root ignores it.
func lock(name string) (unlock func() error, err error) {
	fd, err := unix.Open(name, unix.O_RDWR|unix.O_NOCTTY|unix.O_NONBLOCK|unix.O_CLOEXEC, 0)
	if errors.Is(err, unix.EBUSY) {
		return nil, ErrBusy
	}
	if err != nil {
		return nil, err
	}
	// Any other failure means that the system cannot lock devices, which leaves exclusive mode.
	if err := unix.Flock(fd, unix.LOCK_EX|unix.LOCK_NB); errors.Is(err, unix.EWOULDBLOCK) {
		return nil, errors.Join(ErrBusy, unix.Close(fd))
	}
	return sync.OnceValue(func() error {
		// Unlock explicitly, since a child process that is just starting shares the descriptor.
		_ = unix.Flock(fd, unix.LOCK_UN)
		return unix.Close(fd)
	}), nil
}
