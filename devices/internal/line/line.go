// Package line is a driver's end of a serial line: it sends commands, and gathers replies from their fragments
// within a deadline, a context and a bounded length.
package line

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/tristim/tristim/devices"
	"github.com/tristim/tristim/devices/serial"
)

// Usual waits.
const (
	// Brief suits a command that an instrument may ignore.
	Brief = time.Second
	// Ordinary suits a command that involves neither moving nor measuring.
	Ordinary = 5 * time.Second
)

const (
	// poll is how often a wait looks at its context.
	poll = 20 * time.Millisecond
	// quiet is the silence that ends the remains of a failed exchange.
	quiet = 150 * time.Millisecond
	// longestReply is in bytes.
	longestReply = 16 << 10
)

// Line owns a port. It serves one call at a time.
type Line struct {
	port    serial.Port
	timeout time.Duration
	// pending has been read from the port, but not yet taken.
	pending []byte
	// stale is set when the rest of a reply may still be on its way.
	stale bool
	// unfinished reads the reply to a cancelled call.
	unfinished func(context.Context) error
	closed     bool
}

// New takes over a port. A positive timeout is the user's: see [Line.Short] and [Line.Long].
func New(port serial.Port, timeout time.Duration) *Line {
	return &Line{port: port, timeout: timeout}
}

// Short returns the deadline for a quick reply: the usual wait, or the user's time-out if that is less.
func (l *Line) Short(usual time.Duration) time.Time {
	if l.timeout > 0 {
		usual = min(usual, l.timeout)
	}
	return time.Now().Add(usual)
}

// Long returns the deadline for a move or measurement: the user's time-out, or else the usual wait.
func (l *Line) Long(usual time.Duration) time.Time {
	if l.timeout > 0 {
		usual = l.timeout
	}
	return time.Now().Add(usual)
}

// Send writes a command as it stands, unless the context has ended.
func (l *Line) Send(ctx context.Context, command string) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	if l.closed {
		return disconnected(errors.New("the port was closed"))
	}
	if _, err := l.port.Write([]byte(command)); err != nil {
		return disconnected(err)
	}
	return nil
}

// Exchange runs a conversation on a clean line: it first waits out the reply to a cancelled [Line.Await],
// and discards whatever has arrived unasked.
func (l *Line) Exchange(ctx context.Context, converse func() error) error {
	if l.unfinished != nil {
		if err := l.unfinished(ctx); Fatal(err) {
			return err
		}
		l.unfinished = nil
	}
	if err := l.drain(ctx); err != nil {
		return err
	}
	err := converse()
	if err != nil {
		l.stale = true
	}
	return err
}

// Await calls read, which waits for the end of something that the instrument cannot be told to stop.
// If the context ends first, the next [Line.Exchange] calls read again, which must carry on where it left off.
func (l *Line) Await(ctx context.Context, read func(context.Context) error) error {
	err := read(ctx)
	if err != nil && ctx.Err() != nil {
		l.unfinished = read
	}
	return err
}

// Busy reports whether the reply to a cancelled [Line.Await] is outstanding.
func (l *Line) Busy() bool { return l.unfinished != nil }

// drain discards input until there is no more.
func (l *Line) drain(ctx context.Context) error {
	var wait time.Duration
	if l.stale {
		wait = quiet
	}
	// The rest of a spectrum takes several seconds at 9600 baud.
	for deadline := l.Short(2 * Ordinary).Add(wait); time.Now().Before(deadline); {
		if err := ctx.Err(); err != nil {
			return err
		}
		l.pending = nil
		if err := l.fill(wait); err != nil {
			return err
		}
		if len(l.pending) == 0 {
			l.stale = false
			return nil
		}
	}
	return fmt.Errorf("%w: the instrument never stops sending", devices.ErrBadReply)
}

// fill reads from the port once.
func (l *Line) fill(wait time.Duration) error {
	if err := l.port.SetReadTimeout(wait); err != nil {
		return disconnected(err)
	}
	var buffer [1024]byte
	n, err := l.port.Read(buffer[:])
	if err != nil {
		return disconnected(err)
	}
	l.pending = append(l.pending, buffer[:n]...)
	return nil
}

// Close calls leave, if there is one, with a context of its own, and closes the port. Later calls do nothing.
// Silence or nonsense in answer to a farewell is no error.
func (l *Line) Close(leave func(context.Context) error) error {
	if l.closed {
		return nil
	}
	var err error
	if leave != nil {
		ctx, cancel := context.WithTimeout(context.Background(), Ordinary)
		defer cancel()
		if err = leave(ctx); errors.Is(err, devices.ErrNoReply) || errors.Is(err, devices.ErrBadReply) {
			err = nil
		}
	}
	l.closed = true
	return errors.Join(err, l.port.Close())
}

// Sleep waits, unless the context ends first.
func Sleep(ctx context.Context, duration time.Duration) error {
	select {
	case <-ctx.Done():
	case <-time.After(duration):
	}
	return ctx.Err()
}
