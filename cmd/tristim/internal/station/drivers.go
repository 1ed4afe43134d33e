package station

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/tristim/tristim/capture/sequence"
	"github.com/tristim/tristim/cmd/tristim/internal/config"
	"github.com/tristim/tristim/devices"
	"github.com/tristim/tristim/devices/gphoto"
	"github.com/tristim/tristim/devices/radiometer"
	"github.com/tristim/tristim/devices/radiometer/file"
	"github.com/tristim/tristim/devices/radiometer/jeti"
	"github.com/tristim/tristim/devices/serial"
	"github.com/tristim/tristim/devices/sim/simserial"
	"github.com/tristim/tristim/devices/sim/simu3v"
	"github.com/tristim/tristim/devices/u3v"
	"github.com/tristim/tristim/devices/usb"
	"github.com/tristim/tristim/devices/usb/libusb"
	"github.com/tristim/tristim/devices/wheel"
	"github.com/tristim/tristim/devices/wheel/manual"
	"github.com/tristim/tristim/raster"
)

var errNoDriver = errors.New("no driver is set: write settings with tristim init, or try the simulated rig with --sim")

func (st *Station) openCamera(ctx context.Context) (devices.Camera, error) {
	c := st.Config.Camera
	switch {
	case c.Driver == "":
		return nil, errNoDriver
	case c.Driver == "u3v":
		device, err := st.openUSB()
		if err != nil {
			return nil, err
		}
		options := u3v.Options{PixelFormat: c.PixelFormat, Gain: c.Gain, BlackLevel: c.BlackLevel}
		options.Features = &u3v.Features{Set: c.Set, Skip: c.Skip}
		return u3v.Open(ctx, usb.Record(device, st.recorder, "camera"), options)
	case st.simulator != nil:
		return nil, fmt.Errorf("the simulated camera speaks only u3v, not %q", c.Driver)
	case c.Driver == "indi":
		return st.openINDICamera(ctx)
	case c.Driver == "command":
		return st.openCommandCamera()
	case c.Driver == "gphoto":
		return gphoto.Open(ctx, gphoto.Options{
			Port: c.Port, Model: c.Model, Aperture: c.Aperture, ISO: c.ISO,
			NominalShutter: c.NominalShutter, Saturation: uint16(c.Saturation), Recorder: st.recorder,
		})
	}
	return nil, checkDriver(c.Driver, config.CameraDrivers)
}

func checkDriver(driver string, drivers []string) error {
	switch {
	case driver == "" || driver == "none":
		return errNoDriver
	case !slices.Contains(drivers, driver):
		return fmt.Errorf("unknown driver %q: use one of %s", driver, strings.Join(drivers, ", "))
	}
	return nil
}

// checkUsable also keeps a simulated rig from running the programs, or reaching the servers, of a real one.
func (st *Station) checkUsable(driver string, drivers []string) error {
	if st.simulator != nil && slices.Contains([]string{"indi", "command", "spotread"}, driver) {
		return fmt.Errorf("the simulated rig has no instrument for the %s driver: use other settings with --sim", driver)
	}
	return checkDriver(driver, drivers)
}

func (st *Station) openUSB() (usb.Device, error) {
	if st.playback != nil {
		return st.playback.camera, nil
	}
	if st.simulator != nil {
		return simu3v.New(st.simulator.Camera(), simu3v.Options{Zipped: true}), nil
	}
	return libusb.Open(u3v.Matches, st.Config.Camera.Serial)
}

func (st *Station) openWheel(ctx context.Context) (devices.Wheel, error) {
	c := st.Config.Wheel
	if err := st.checkUsable(c.Driver, config.WheelDrivers); err != nil {
		return nil, err
	}
	switch c.Driver {
	case "manual":
		return manual.New(cmp.Or(c.Slots, raster.MaxChannels), st.askForFilter), nil
	case "indi":
		return st.openINDIWheel(ctx)
	case "command":
		return st.openCommandWheel()
	}
	simulated := func() (serial.Port, error) { return simserial.Wheel(c.Driver, st.simulator.Wheel()) }
	port, err := st.openPort("wheel", c.Line, wheel.Baud, simulated)
	if err != nil {
		return nil, err
	}
	options := wheel.Options{Slots: c.Slots, Settle: c.Settle, Timeout: c.Timeout, Speed: c.Speed, Generic: c.Generic}
	return wheel.Open(ctx, c.Driver, port, options)
}

func (st *Station) askForFilter(ctx context.Context, slot int) error {
	text := fmt.Sprintf("Put the filter of slot %d in front of the lens.", slot)
	if name := st.filterAt(slot); name != "" {
		text = fmt.Sprintf("Put filter %s in front of the lens.", name)
	}
	err := sequence.Confirm(ctx, operatorOf(ctx), sequence.ChangeFilter, text)
	if err == nil && st.simulator != nil {
		err = st.simulator.Wheel().Move(ctx, slot)
	}
	return err
}

func (st *Station) filterAt(slot int) string {
	for _, f := range st.Config.Filters {
		if f.Slot == slot {
			return f.Name
		}
	}
	return ""
}

func (st *Station) openRadiometer(ctx context.Context) (devices.Radiometer, error) {
	meter, err := st.startRadiometer(ctx)
	if err != nil || st.Config.Radiometer.Sync == "" {
		return meter, err
	}
	if err := setSync(ctx, meter, st.Config.Radiometer); err != nil {
		return nil, errors.Join(err, meter.Close())
	}
	return meter, nil
}

func setSync(ctx context.Context, meter devices.Radiometer, c config.Radiometer) error {
	synchroniser, ok := meter.(devices.Synchroniser)
	if !ok {
		return fmt.Errorf("the %s driver cannot set sync: set it on the instrument, and leave radiometer.sync out", c.Driver)
	}
	sync, err := devices.ParseSync(c.Sync)
	if err != nil {
		return err
	}
	return synchroniser.SetSync(ctx, sync)
}

func (st *Station) startRadiometer(ctx context.Context) (devices.Radiometer, error) {
	c := st.Config.Radiometer
	if err := st.checkUsable(c.Driver, config.RadiometerDrivers); err != nil {
		return nil, err
	}
	switch c.Driver {
	case "spotread":
		return st.openSpotread(ctx)
	case "command":
		return st.openCommandRadiometer()
	case "file":
		return file.New(c.Port, func(ctx context.Context) error {
			if _, shooting := operatorOf(ctx).(shootOperator); !shooting {
				return nil
			}
			return sequence.Confirm(ctx, operatorOf(ctx), sequence.SaveSpectrum, "Measure, and save the spectrum as "+c.Port+".")
		}), nil
	}
	if c.Driver != "jeti" || c.Baud != 0 {
		return st.startSerialRadiometer(ctx, c)
	}
	// A JETI does not show which rate it is set to.
	var first error
	for _, baud := range jeti.Bauds() {
		c.Baud = baud
		meter, err := st.startSerialRadiometer(ctx, c)
		if !errors.Is(err, devices.ErrNoReply) && !errors.Is(err, devices.ErrBadReply) {
			return meter, err
		}
		first = cmp.Or(first, err)
	}
	return nil, first
}

func (st *Station) startSerialRadiometer(ctx context.Context, c config.Radiometer) (devices.Radiometer, error) {
	port, err := st.openPort("radiometer", c.Line, radiometer.Baud, func() (serial.Port, error) {
		return simserial.Radiometer(c.Driver, st.simulator.Radiometer())
	})
	if err != nil {
		return nil, err
	}
	return radiometer.Open(ctx, c.Driver, port, radiometer.Options{Timeout: c.Timeout})
}

func (st *Station) openPort(
	role string, line config.Line, usualBaud func(string) (int, error), simulated func() (serial.Port, error),
) (serial.Port, error) {
	baud, err := usualBaud(line.Driver)
	var port serial.Port
	switch {
	case err != nil:
	case st.playback != nil:
		port = st.playback.ports[role]
	case st.simulator != nil:
		port, err = simulated()
	case line.Port == "":
		err = fmt.Errorf("no port is set: give --port or %s.port; tristim devices lists the ports", role)
	default:
		port, err = serial.Open(line.Port, cmp.Or(line.Baud, baud))
	}
	if err != nil {
		return nil, err
	}
	return serial.Record(port, st.recorder, role), nil
}
