// Package serial opens and lists serial ports, and records and plays back what passes through them.
package serial

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"time"

	native "go.bug.st/serial"
)

// Port is an open serial port.
type Port interface {
	io.ReadWriteCloser
	// SetReadTimeout sets how long Read waits for a first byte before it returns 0, nil.
	// With 0, Read returns only what has already arrived.
	SetReadTimeout(timeout time.Duration) error
}

// ErrBusy means that another program has the port open.
var ErrBusy = errors.New("the port is busy")

// Open opens a port for this process alone: raw, 8N1, without flow control.
func Open(name string, baud int) (Port, error) {
	if name == "" {
		return nil, errors.New("no serial port is named: `tristim devices` lists them")
	}
	if baud <= 0 {
		return nil, fmt.Errorf("serial port %s: the baud rate must be positive, not %d", name, baud)
	}
	// The lock comes first, because opening changes the settings of a port that may be in use.
	unlock, err := lock(name)
	if err != nil {
		return nil, explain(name, err)
	}
	port, err := native.Open(name, &native.Mode{BaudRate: baud})
	if err != nil {
		return nil, errors.Join(explain(name, err), unlock())
	}
	return lockedPort{port, unlock}, nil
}

type lockedPort struct {
	Port
	unlock func() error
}

// SetReadTimeout asks for at least 1 ms: on Windows the library turns less into a wait that may never end.
func (p lockedPort) SetReadTimeout(timeout time.Duration) error {
	return p.Port.SetReadTimeout(max(timeout, time.Millisecond))
}

func (p lockedPort) Close() error {
	return errors.Join(p.Port.Close(), p.unlock())
}

// explain says what to do about a failure to open a port.
func explain(name string, err error) error {
	var portError *native.PortError
	is := func(code native.PortErrorCode) bool { return errors.As(err, &portError) && portError.Code() == code }
	switch {
	case errors.Is(err, fs.ErrNotExist), is(native.PortNotFound):
		return fmt.Errorf("serial port %s: %w: check the cable and the name; `tristim devices` lists the ports", name, fs.ErrNotExist)
	case errors.Is(err, fs.ErrPermission), is(native.PermissionDenied):
		return fmt.Errorf("serial port %s: %w: on Linux, join the port's group (usually dialout) and log in again", name, fs.ErrPermission)
	case errors.Is(err, ErrBusy), is(native.PortBusy):
		return fmt.Errorf("serial port %s: %w: close the other program that is using it", name, ErrBusy)
	case is(native.InvalidSpeed):
		return fmt.Errorf("serial port %s: %w: choose a standard baud rate", name, err)
	default:
		return fmt.Errorf("serial port %s: %w: check that it is a serial port; `tristim devices` lists them", name, err)
	}
}
