package station

import (
	"context"
	"time"

	"github.com/tristim/tristim/capture/sequence"
	"github.com/tristim/tristim/cmd/tristim/internal/config"
	"github.com/tristim/tristim/devices"
	"github.com/tristim/tristim/devices/command"
	"github.com/tristim/tristim/devices/indi"
	"github.com/tristim/tristim/devices/radiometer/spotread"
)

// The drivers here work through other programs. What they run comes from st.Config alone.

func (st *Station) openINDICamera(ctx context.Context) (devices.Camera, error) {
	c := st.Config.Camera
	return indi.OpenCamera(ctx, indi.CameraOptions{
		Options: indi.Options{
			Server: c.Port, Command: c.Command, Dir: st.Config.Dir(), Device: c.Device,
			Set: c.Set, Timeout: c.Timeout, Recorder: st.recorder,
		},
		Saturation:  uint16(c.Saturation),
		MinExposure: c.MinExposure,
	})
}

func (st *Station) openINDIWheel(ctx context.Context) (devices.Wheel, error) {
	c := st.Config.Wheel
	return indi.OpenWheel(ctx, indi.WheelOptions{
		Options: indi.Options{
			Server: c.Port, Command: c.Command, Dir: st.Config.Dir(), Device: c.Device,
			Set: c.Set, Timeout: c.Timeout, Recorder: st.recorder,
		},
		Slots:  c.Slots,
		Settle: c.Settle,
	})
}

func (st *Station) program(arguments config.Arguments, timeout time.Duration) command.Program {
	return command.Program{Arguments: arguments, Dir: st.Config.Dir(), Timeout: timeout, Recorder: st.recorder}
}

func (st *Station) openCommandCamera() (devices.Camera, error) {
	c := st.Config.Camera
	return command.OpenCamera(command.CameraOptions{
		Program: st.program(c.Command, c.Timeout), Saturation: uint16(c.Saturation), MinExposure: c.MinExposure,
	})
}

func (st *Station) openCommandWheel() (devices.Wheel, error) {
	c := st.Config.Wheel
	return command.OpenWheel(command.WheelOptions{
		Program: st.program(c.Command, c.Timeout), CloseArguments: c.CloseCommand, Slots: c.Slots, Settle: c.Settle,
	})
}

func (st *Station) openCommandRadiometer() (devices.Radiometer, error) {
	c := st.Config.Radiometer
	return command.OpenRadiometer(command.RadiometerOptions{Program: st.program(c.Command, c.Timeout), Unit: c.Unit})
}

func (st *Station) openSpotread(ctx context.Context) (devices.Radiometer, error) {
	c := st.Config.Radiometer
	return spotread.Open(ctx, spotread.Options{
		Command:    c.Command,
		Dir:        st.Config.Dir(),
		Port:       c.Port,
		OtherPorts: []string{st.Config.Wheel.Port},
		Timeout:    c.Timeout,
		Recorder:   st.recorder,
		Prompt: func(ctx context.Context, text string) error {
			return sequence.Confirm(ctx, operatorOf(ctx), sequence.CalibrateRadiometer, text)
		},
	})
}
