// Package station owns a rig: its instruments, the shoots that they take, and the data folder that keeps them.
package station

import (
	"context"
	"errors"
	"io"

	"github.com/tristim/tristim/capture/sequence"
	"github.com/tristim/tristim/cmd/tristim/internal/config"
	"github.com/tristim/tristim/devices/sim"
	"github.com/tristim/tristim/devices/traffic"
)

// Station is a rig and its data folder. Instruments are opened when they are first needed.
// Operations that use the rig must not overlap.
type Station struct {
	Config *config.Config
	Folder Folder

	recorder *traffic.Recorder
	// playback is nil unless a report is being replayed.
	playback *playback
	// simulator is nil for a real rig.
	simulator  *sim.Rig
	faults     sim.Faults
	camera     rigCamera
	wheel      rigWheel
	radiometer rigRadiometer
	lock       io.Closer
}

// Open prepares a station without touching any instrument. recorder, which may be nil, receives all their traffic.
func Open(settings *config.Config, recorder *traffic.Recorder) (*Station, error) {
	st := &Station{Config: settings, Folder: Folder(settings.Data), recorder: recorder}
	if settings.Simulator.Enabled {
		if err := st.simulate(); err != nil {
			return nil, err
		}
	}
	st.camera.prepare("camera", settings.Camera.Driver, st.openCamera)
	st.wheel.prepare("wheel", settings.Wheel.Driver, st.openWheel)
	st.radiometer.prepare("radiometer", settings.Radiometer.Driver, st.openRadiometer)
	return st, nil
}

// Claim takes the sole right to drive the rig, until Close.
func (st *Station) Claim() error {
	if st.lock != nil {
		return nil
	}
	lock, err := st.Folder.lockRig()
	if err != nil {
		return err
	}
	// A new shoot must not take a name that a killed daemon had half moved away.
	if err := st.Folder.finishMoves(); err != nil {
		return errors.Join(err, lock.Close())
	}
	st.lock = lock
	return nil
}

// Close releases the instruments, which leave remote mode, and then the rig.
func (st *Station) Close() error {
	err := errors.Join(st.radiometer.Close(), st.wheel.Close(), st.camera.Close(), st.recorder.Err())
	if st.lock != nil {
		err = errors.Join(err, st.lock.Close())
	}
	return err
}

// hasRadiometer is false under lamps, where a reading would be of whichever lamp happened to be lit.
func (st *Station) hasRadiometer() bool {
	return st.Config.Radiometer.Driver != "" && st.Config.Radiometer.Driver != "none" && !st.Config.Wheel.Lamps
}

// connection is an instrument of any kind.
type connection interface {
	connect(context.Context) error
	status() DeviceState
}

func (st *Station) connections() []connection {
	if st.hasRadiometer() {
		return []connection{&st.camera, &st.wheel, &st.radiometer}
	}
	return []connection{&st.camera, &st.wheel}
}

// Devices returns the state of each instrument, without waiting for any.
func (st *Station) Devices() (states []DeviceState) {
	for _, c := range st.connections() {
		states = append(states, c.status())
	}
	return states
}

// Connect opens every instrument that is not open.
func (st *Station) Connect(ctx context.Context) error {
	if err := st.Claim(); err != nil {
		return err
	}
	var errs []error
	for _, c := range st.connections() {
		errs = append(errs, c.connect(ctx))
	}
	return errors.Join(errs...)
}

// Watch marks a serial instrument whose port has gone as disconnected, and opens every instrument that is not open.
func (st *Station) Watch(ctx context.Context) error {
	st.wheel.dropIfGone(st.Config.Wheel.Port)
	st.radiometer.dropIfGone(st.Config.Radiometer.Port)
	return st.Connect(ctx)
}

// Slot returns where the wheel's last move ended; 0 if that is not known.
func (st *Station) Slot() int { return int(st.wheel.slot.Load()) }

type operatorKey struct{}

// WithOperator returns a context whose operations turn to the given operator. It travels in the context because
// the manual wheel and the file radiometer ask from inside their drivers.
func WithOperator(ctx context.Context, operator sequence.Operator) context.Context {
	return context.WithValue(ctx, operatorKey{}, operator)
}

func operatorOf(ctx context.Context) sequence.Operator {
	if operator, ok := ctx.Value(operatorKey{}).(sequence.Operator); ok {
		return operator
	}
	return nobody{}
}

type nobody struct{}

func (nobody) Progress(sequence.Progress) {}

func (nobody) Ask(_ context.Context, request sequence.Request) (sequence.Answer, error) {
	return "", errors.New("nobody is there to ask: " + request.Text)
}
