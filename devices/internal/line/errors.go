package line

import (
	"context"
	"errors"
	"fmt"

	"github.com/tristim/tristim/devices"
)

// Unexpected is the error for a reply that the protocol does not allow.
func Unexpected(reply string) error {
	return fmt.Errorf("%w %+.60q", devices.ErrBadReply, reply)
}

func disconnected(err error) error {
	return fmt.Errorf("%w (%w): check the cable and the power, then start again", devices.ErrDisconnected, err)
}

// Fatal reports whether an error ends even an optional exchange: the context has ended or the port is gone.
func Fatal(err error) bool {
	return errors.Is(err, context.Canceled) || errors.Is(err, context.DeadlineExceeded) || errors.Is(err, devices.ErrDisconnected)
}

// Optional returns the error of an optional exchange only if it is [Fatal].
func Optional(err error) error {
	if Fatal(err) {
		return err
	}
	return nil
}

// Advise adds what to check to silence or nonsense, and returns other errors as they are.
func Advise(err error, advice string) error {
	if errors.Is(err, devices.ErrNoReply) || errors.Is(err, devices.ErrBadReply) {
		return fmt.Errorf("%w: %s", err, advice)
	}
	return err
}

// OpenError is the error for a failed first contact.
func OpenError(driver string, err error) error {
	return fmt.Errorf("%s: opening: %w", driver, Advise(err, "check the power, the cable, the baud rate, and that the driver is the right one"))
}
