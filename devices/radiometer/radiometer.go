// Package radiometer opens a serial spectroradiometer by the name of its driver. The drivers are its sub-packages.
package radiometer

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/tristim/tristim/devices"
	"github.com/tristim/tristim/devices/radiometer/cs1000"
	"github.com/tristim/tristim/devices/radiometer/cs2000"
	"github.com/tristim/tristim/devices/radiometer/jeti"
	"github.com/tristim/tristim/devices/radiometer/pr655"
	"github.com/tristim/tristim/devices/serial"
)

// Options adjust a driver.
type Options struct {
	// Timeout is the longest wait for a measurement. By default it follows the time that the instrument announces,
	// or is 5 minutes if it announces none.
	Timeout time.Duration
}

var bauds = map[string]int{"cs1000": cs1000.Baud, "cs2000": cs2000.Baud, "jeti": jeti.Baud, "pr655": pr655.Baud}

// Baud returns the usual baud rate of a driver's instrument.
func Baud(driver string) (int, error) {
	baud, ok := bauds[driver]
	if !ok {
		return 0, unknown(driver)
	}
	return baud, nil
}

func unknown(driver string) error {
	return fmt.Errorf("there is no serial radiometer driver %q: choose from %s", driver, strings.Join(slices.Sorted(maps.Keys(bauds)), ", "))
}

// Open starts a driver. It owns the port, and closes it on failure. The radiometer is also a [devices.Identifier].
func Open(ctx context.Context, driver string, port serial.Port, options Options) (devices.Radiometer, error) {
	switch driver {
	case "cs1000":
		return opened(cs1000.Open(ctx, port, cs1000.Options(options)))
	case "cs2000":
		return opened(cs2000.Open(ctx, port, cs2000.Options(options)))
	case "jeti":
		return opened(jeti.Open(ctx, port, jeti.Options(options)))
	case "pr655":
		return opened(pr655.Open(ctx, port, pr655.Options(options)))
	}
	return nil, errors.Join(unknown(driver), port.Close())
}

// opened keeps a nil pointer from becoming an interface that is not nil.
func opened(radiometer devices.Radiometer, err error) (devices.Radiometer, error) {
	if err != nil {
		return nil, err
	}
	return radiometer, nil
}
