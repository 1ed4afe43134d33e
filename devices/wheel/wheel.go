// Package wheel opens a serial filter wheel by the name of its driver. The drivers are its sub-packages.
package wheel

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/tristim/tristim/devices"
	"github.com/tristim/tristim/devices/serial"
	"github.com/tristim/tristim/devices/wheel/fw102c"
	"github.com/tristim/tristim/devices/wheel/generic"
	"github.com/tristim/tristim/devices/wheel/ifw"
	"github.com/tristim/tristim/devices/wheel/lambda"
)

// Options adjust a driver.
type Options struct {
	// Slots is by default what the wheel says, or what its model usually has. The generic driver must be told.
	Slots int
	// Settle is the rest after a move: 100 ms by default, none if negative.
	// Timeout is the longest wait for a move: 10 to 35 s by default.
	Settle, Timeout time.Duration
	// Speed is in the wheel's own terms: 0 or 1 (fast) for fw102c, 0 (fast) to 7 for lambda. The others have none.
	Speed *int
	// Generic is the protocol of the generic driver.
	Generic generic.Options
}

var bauds = map[string]int{"fw102c": fw102c.Baud, "generic": generic.Baud, "ifw": ifw.Baud, "lambda": lambda.Baud}

// Baud returns the usual baud rate of a driver's wheel.
func Baud(driver string) (int, error) {
	baud, ok := bauds[driver]
	if !ok {
		return 0, unknown(driver)
	}
	return baud, nil
}

func unknown(driver string) error {
	return fmt.Errorf("there is no serial wheel driver %q: choose from %s", driver, strings.Join(slices.Sorted(maps.Keys(bauds)), ", "))
}

// Open starts a driver. It owns the port, and closes it on failure. The wheel is also a [devices.Identifier].
func Open(ctx context.Context, driver string, port serial.Port, options Options) (devices.Wheel, error) {
	o := options
	switch driver {
	case "fw102c":
		return opened(fw102c.Open(ctx, port, fw102c.Options{Slots: o.Slots, Settle: o.Settle, Timeout: o.Timeout, Speed: o.Speed}))
	case "lambda":
		return opened(lambda.Open(ctx, port, lambda.Options{Slots: o.Slots, Settle: o.Settle, Timeout: o.Timeout, Speed: o.Speed}))
	case "ifw":
		return opened(ifw.Open(ctx, port, ifw.Options{Slots: o.Slots, Settle: o.Settle, Timeout: o.Timeout}))
	case "generic":
		o.Generic.Slots, o.Generic.Settle, o.Generic.Timeout = o.Slots, o.Settle, o.Timeout
		return opened(generic.Open(ctx, port, o.Generic))
	}
	return nil, errors.Join(unknown(driver), port.Close())
}

// opened keeps a nil pointer from becoming an interface that is not nil.
func opened(wheel devices.Wheel, err error) (devices.Wheel, error) {
	if err != nil {
		return nil, err
	}
	return wheel, nil
}
