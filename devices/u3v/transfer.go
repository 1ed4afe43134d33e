package u3v

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/tristim/tristim/devices"
	"github.com/tristim/tristim/devices/usb"
)

// attempts is how often a command or a frame is tried.
const attempts = 3

// transfer does a bulk transfer that must end by a deadline, and gives its faults their kinds.
func transfer(ctx context.Context, dev usb.Device, endpoint uint8, data []byte, deadline time.Time) (int, error) {
	return within(ctx, deadline, func(ctx context.Context) (int, error) { return dev.Bulk(ctx, endpoint, data) })
}

func within(ctx context.Context, deadline time.Time, transfer func(context.Context) (int, error)) (int, error) {
	limited, cancel := context.WithDeadline(ctx, deadline)
	defer cancel()
	n, err := transfer(limited)
	if err != nil && ctx.Err() != nil {
		return n, ctx.Err()
	}
	return n, classify(err)
}

func classify(err error) error {
	switch {
	case errors.Is(err, context.DeadlineExceeded):
		return devices.ErrNoReply
	case errors.Is(err, usb.ErrStall):
		return fmt.Errorf("%w: %w", devices.ErrRefused, err)
	case errors.Is(err, usb.ErrOverflow):
		return fmt.Errorf("%w: %w", devices.ErrBadReply, err)
	}
	return err
}

// resetEndpoint empties an endpoint. Clearing a halt that was not set is reported to be unreliable, so one is set
// first, if the camera allows it.
func resetEndpoint(dev usb.Device, endpoint uint8) error {
	if err := dev.Halt(endpoint); errors.Is(err, devices.ErrDisconnected) {
		return err
	}
	if err := dev.ClearHalt(endpoint); err != nil {
		return fmt.Errorf("resetting endpoint 0x%02x: %w", endpoint, err)
	}
	return nil
}

// retry repeats work while it fails in a way that may pass.
func retry(ctx context.Context, mayPass func(error) bool, work func() error) error {
	for attempt := 1; ; attempt++ {
		err := work()
		if err == nil || ctx.Err() != nil || !mayPass(err) {
			return err
		}
		if attempt == attempts {
			return fmt.Errorf("%w (tried %d times)", err, attempts)
		}
	}
}
