package station

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/tristim/tristim/cmd/tristim/internal/ops"
	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/devices"
	"github.com/tristim/tristim/warn"
)

// DeviceState is what is known of an instrument.
type DeviceState struct {
	Role   string `json:"role"`
	Driver string `json:"driver"`
	// State is "connected", "disconnected" after a fault, or "idle" before the first use.
	State    string `json:"state"`
	Identity string `json:"identity,omitempty"`
	Error    string `json:"error,omitempty"`
}

// The states of an instrument.
const (
	Idle         = "idle"
	Connected    = "connected"
	Disconnected = "disconnected"
)

// instrument opens a device when it is first used, and again after it drops out. It serves one call at a time.
type instrument[T io.Closer] struct {
	open  func(context.Context) (T, error)
	state atomic.Pointer[DeviceState]

	mu     sync.Mutex
	device T
}

func (i *instrument[T]) prepare(role, driver string, open func(context.Context) (T, error)) {
	i.open = open
	i.state.Store(&DeviceState{Role: role, Driver: driver, State: Idle})
}

func (i *instrument[T]) status() DeviceState { return *i.state.Load() }

func (i *instrument[T]) setState(name, identity string, err error) {
	s := i.status()
	s.State, s.Identity, s.Error = name, identity, ""
	if err != nil {
		s.Error = err.Error()
	}
	i.state.Store(&s)
}

// use calls do with the open device. After a fault in the connection, the device is closed so that the next use opens it anew.
func (i *instrument[T]) use(ctx context.Context, do func(T) error) error {
	i.mu.Lock()
	defer i.mu.Unlock()
	if i.status().State != Connected {
		device, err := i.open(ctx)
		if err != nil {
			i.setState(Disconnected, "", err)
			return fmt.Errorf("%s: %w", i.status().Role, err)
		}
		i.device = device
		identity := i.status().Driver
		if identifier, ok := io.Closer(device).(devices.Identifier); ok {
			identity = identifier.Identity()
		}
		i.setState(Connected, identity, nil)
	}
	err := do(i.device)
	if errors.Is(err, devices.ErrDisconnected) || errors.Is(err, devices.ErrNoReply) || errors.Is(err, devices.ErrBadReply) {
		_ = i.device.Close() // the first fault is the one to report
		i.setState(Disconnected, "", err)
	}
	return err
}

// dropIfGone closes the device if its port is a path that no longer exists.
func (i *instrument[T]) dropIfGone(port string) {
	if i.status().State == Connected && strings.HasPrefix(port, "/dev/") && !ops.Exists(port) {
		_ = i.Close() // there is nothing left to close cleanly
		i.setState(Disconnected, "", fmt.Errorf("%s is gone: check the cable", port))
	}
}

func (i *instrument[T]) connect(ctx context.Context) error {
	return i.use(ctx, func(T) error { return nil })
}

// Identity implements [devices.Identifier].
func (i *instrument[T]) Identity() string { return i.status().Identity }

// Warnings implements [devices.Warner].
func (i *instrument[T]) Warnings() warn.List {
	i.mu.Lock()
	defer i.mu.Unlock()
	if warner, ok := io.Closer(i.device).(devices.Warner); ok {
		return warner.Warnings()
	}
	return nil
}

func (i *instrument[T]) Close() error {
	i.mu.Lock()
	defer i.mu.Unlock()
	if i.status().State != Connected {
		return nil
	}
	i.setState(Idle, "", nil)
	return i.device.Close()
}

// rigCamera, rigWheel and rigRadiometer give instruments the interfaces of their devices. Info and Slots need a connection made earlier.
type (
	rigCamera     struct{ instrument[devices.Camera] }
	rigRadiometer struct{ instrument[devices.Radiometer] }
	rigWheel      struct {
		instrument[devices.Wheel]
		// slot is where the last move ended; 0 if that is not known.
		slot atomic.Int32
	}
)

func (c *rigCamera) Info() devices.CameraInfo { return c.device.Info() }

func (c *rigCamera) Capture(ctx context.Context, exposure time.Duration) (frame *devices.Frame, err error) {
	err = c.use(ctx, func(camera devices.Camera) error {
		frame, err = camera.Capture(ctx, exposure)
		return err
	})
	return frame, err
}

func (w *rigWheel) Slots() int { return w.device.Slots() }

func (w *rigWheel) Move(ctx context.Context, slot int) error {
	w.slot.Store(0)
	err := w.use(ctx, func(wheel devices.Wheel) error { return wheel.Move(ctx, slot) })
	if err == nil {
		w.slot.Store(int32(slot))
	}
	return err
}

func (r *rigRadiometer) Measure(ctx context.Context) (radiance colorimetry.Spectrum, err error) {
	err = r.use(ctx, func(radiometer devices.Radiometer) error {
		radiance, err = radiometer.Measure(ctx)
		return err
	})
	return radiance, err
}

// Conditions implements [devices.ConditionReporter].
func (r *rigRadiometer) Conditions(ctx context.Context) (conditions string, err error) {
	err = r.use(ctx, func(radiometer devices.Radiometer) error {
		if reporter, ok := radiometer.(devices.ConditionReporter); ok {
			conditions, err = reporter.Conditions(ctx)
		}
		return err
	})
	return conditions, err
}
