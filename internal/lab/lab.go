// Package lab holds the operations that the command line and the daemon offer. Each takes a request and returns a
// result that is fit to print as JSON. Those on files are functions; those on a rig and its data folder are methods of [Lab].
package lab

import (
	"context"
	"errors"
	"io"

	"github.com/tristim/tristim/capture/sequence"
	"github.com/tristim/tristim/devices/sim"
	"github.com/tristim/tristim/devices/traffic"
	"github.com/tristim/tristim/internal/config"
)

// Lab is a rig and its data folder. Instruments are opened when they are first needed.
// Operations that use the rig must not overlap.
type Lab struct {
	Config *config.Config
	Folder Folder

	recorder *traffic.Recorder
	// simulator is nil for a real rig.
	simulator  *sim.Rig
	camera     rigCamera
	wheel      rigWheel
	radiometer rigRadiometer
	lock       io.Closer
}

// Open prepares a lab without touching any instrument. recorder, which may be nil, receives all their traffic.
func Open(settings *config.Config, recorder *traffic.Recorder) (*Lab, error) {
	l := &Lab{Config: settings, Folder: Folder(settings.Data), recorder: recorder}
	if settings.Simulator.Enabled {
		if err := l.simulate(); err != nil {
			return nil, err
		}
	}
	l.camera.prepare("camera", settings.Camera.Driver, l.openCamera)
	l.wheel.prepare("wheel", settings.Wheel.Driver, l.openWheel)
	l.radiometer.prepare("radiometer", settings.Radiometer.Driver, l.openRadiometer)
	return l, nil
}

// Claim takes the sole right to drive the rig, until Close.
func (l *Lab) Claim() error {
	if l.lock != nil {
		return nil
	}
	lock, err := l.Folder.lockRig()
	if err == nil {
		l.lock = lock
	}
	return err
}

// Close releases the instruments, which leave remote mode, and then the rig.
func (l *Lab) Close() error {
	err := errors.Join(l.radiometer.Close(), l.wheel.Close(), l.camera.Close(), l.recorder.Err())
	if l.lock != nil {
		err = errors.Join(err, l.lock.Close())
	}
	return err
}

func (l *Lab) hasRadiometer() bool {
	return l.Config.Radiometer.Driver != "" && l.Config.Radiometer.Driver != "none"
}

// connection is an instrument of any kind.
type connection interface {
	connect(context.Context) error
	status() DeviceState
}

func (l *Lab) connections() []connection {
	if l.hasRadiometer() {
		return []connection{&l.camera, &l.wheel, &l.radiometer}
	}
	return []connection{&l.camera, &l.wheel}
}

// Devices returns the state of each instrument, without waiting for any.
func (l *Lab) Devices() (states []DeviceState) {
	for _, c := range l.connections() {
		states = append(states, c.status())
	}
	return states
}

// Connect opens every instrument that is not open.
func (l *Lab) Connect(ctx context.Context) error {
	if err := l.Claim(); err != nil {
		return err
	}
	var errs []error
	for _, c := range l.connections() {
		errs = append(errs, c.connect(ctx))
	}
	return errors.Join(errs...)
}

// Watch marks a serial instrument whose port has gone as disconnected, and opens every instrument that is not open.
func (l *Lab) Watch(ctx context.Context) error {
	l.wheel.dropIfGone(l.Config.Wheel.Port)
	l.radiometer.dropIfGone(l.Config.Radiometer.Port)
	return l.Connect(ctx)
}

// Slot returns where the wheel's last move ended; 0 if that is not known.
func (l *Lab) Slot() int { return int(l.wheel.slot.Load()) }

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
