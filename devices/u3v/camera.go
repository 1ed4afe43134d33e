// Package u3v drives a monochrome USB3 Vision camera by software trigger, with every non-linear step turned off.
//
// The protocol's facts come from three independent hosts, Aravis, cameleon and National Instruments' usb3vision
// driver, and from their users' reports. The USB3 Vision and GenCP standards themselves were not read. The driver is
// tested against a simulated camera and has met no hardware.
//
// Those sources do not say which frame first shows a changed exposure, so one frame is thrown away after each change.
// A frame's age is proved by the camera's timestamp latch. A camera without one, or whose frames are stamped by another
// clock, is restarted and emptied before each frame.
package u3v

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/tristim/tristim/devices"
	"github.com/tristim/tristim/devices/internal/counts"
	"github.com/tristim/tristim/devices/internal/genicam"
	"github.com/tristim/tristim/devices/internal/sfnc"
	"github.com/tristim/tristim/devices/usb"
	"github.com/tristim/tristim/warn"
)

const (
	// closeTime bounds the stopping of a camera.
	closeTime     = 3 * time.Second
	largestPixels = 1 << 29
)

// Options are the settings that the user chooses.
type Options struct {
	// PixelFormat is a name such as Mono12p. If empty, it is the deepest that the camera has, though one of
	// 12 or 14 bits goes before Mono16, which does not say where the sensor clips.
	PixelFormat string
	// Gain is in dB.
	Gain float64
	// BlackLevel is in the camera's own unit. If nil, it is left as it is.
	BlackLevel *float64
	// Features, if not nil, adjusts the set-up.
	Features *Features
}

// Features adjust the set-up by the camera's own GenICam names.
type Features struct {
	// Set lists NAME=VALUE, for features that are set in that order after the usual set-up. Skip names those to leave alone.
	Set, Skip []string
}

// Camera is an open camera. It implements [devices.Camera], [devices.Identifier] and [devices.Warner].
type Camera struct {
	control  *control
	stream   stream
	about    bootstrap
	features *sfnc.Camera
	format   format
	words    counts.WordRange
	exposure exposureState
	fresh    freshness
	// startPause is the wait between starting acquisition and the first trigger.
	startPause time.Duration
	// armed is set while the camera is known to be waiting for a trigger, with no frame under way.
	armed, closed bool
}

// Open sets a camera up for measurement. It takes ownership of dev, and closes it if it fails.
func Open(ctx context.Context, dev usb.Device, options Options) (*Camera, error) {
	c := &Camera{startPause: shortestStartPause}
	if err := c.connect(ctx, dev); err != nil {
		return nil, c.named(errors.Join(err, dev.Close()))
	}
	if err := c.configure(ctx, options); err != nil {
		return nil, c.named(errors.Join(err, dev.Close()))
	}
	return c, nil
}

func (c *Camera) connect(ctx context.Context, dev usb.Device) error {
	configuration, err := dev.Configuration()
	if err != nil {
		return err
	}
	p, err := findPipes(configuration)
	if err != nil {
		return err
	}
	for _, iface := range []uint8{p.controlInterface, p.streamInterface} {
		if err := dev.Claim(iface); err != nil {
			return err
		}
	}
	c.control = newControl(dev, p)
	c.about, err = readBootstrap(ctx, c.control)
	c.stream = stream{control: c.control, sirm: c.about.sirm}
	return err
}

func (c *Camera) configure(ctx context.Context, options Options) error {
	description, err := readDescription(ctx, c.control, c.about.manifest)
	if err != nil {
		return err
	}
	nodes, err := genicam.Parse(description, c.control)
	if err != nil {
		return err
	}
	// A program that was killed may have left the camera running.
	if err := unlessRefused(nodes.Execute(ctx, "AcquisitionStop")); err != nil {
		return err
	}
	if err := c.stream.disable(ctx); err != nil {
		return err
	}
	names := formatNames()
	if options.PixelFormat == "" {
		offered, err := nodes.Entries(ctx, "PixelFormat")
		if err != nil {
			return err
		}
		options.PixelFormat = preferredFormat(offered)
	}
	wanted := sfnc.Options{PixelFormat: options.PixelFormat, Gain: options.Gain, BlackLevel: options.BlackLevel}
	if options.Features != nil {
		wanted.Set = options.Features.Set
		wanted.Skip = options.Features.Skip
	}
	if c.features, err = sfnc.Configure(ctx, nodes, wanted, names); err != nil {
		return err
	}
	index := slices.Index(names, c.features.PixelFormat)
	if index < 0 || c.features.Width > largestPixels/c.features.Height {
		return badReply("frames of %d x %d in %s cannot be read", c.features.Width, c.features.Height, c.features.PixelFormat)
	}
	c.format = formats[index]
	now, err := readClock(ctx, c.control)
	c.fresh.hasClock = err == nil && now != 0
	if errors.Is(err, devices.ErrRefused) {
		return nil
	}
	return err
}

// unlessRefused passes on a failure of the link, but not the objection of a camera or its description,
// as to stopping when already stopped.
func unlessRefused(err error) error {
	if isLost(err) || errors.Is(err, devices.ErrDisconnected) || errors.Is(err, context.Canceled) || errors.Is(err, context.DeadlineExceeded) {
		return err
	}
	return nil
}

// Info describes the camera as it is set up.
func (c *Camera) Info() devices.CameraInfo {
	return devices.CameraInfo{
		Model: c.about.model, Serial: c.about.serial, Width: c.features.Width, Height: c.features.Height,
		MinExposure: c.features.MinExposure, MaxExposure: c.features.MaxExposure,
	}
}

// Identity returns the camera's maker, model, serial number and version, with its pixel format and gain as read back.
func (c *Camera) Identity() string {
	a := c.about
	return fmt.Sprintf("%s %s, serial %s, version %s, %s, gain %.4g dB", a.vendor, a.model, a.serial, a.version, c.format.name, c.features.Gain)
}

// Warnings name the features that could not be set up.
func (c *Camera) Warnings() warn.List { return slices.Clone(c.features.Warnings) }

// Close stops acquisition and closes the device. A camera that has been unplugged closes without an error.
func (c *Camera) Close() error {
	if c.closed {
		return nil
	}
	c.closed = true
	ctx, cancel := context.WithTimeout(context.Background(), closeTime)
	defer cancel()
	err := c.stop(ctx)
	switch {
	case errors.Is(err, devices.ErrDisconnected):
		err = nil
	case errors.Is(err, context.DeadlineExceeded):
		err = fmt.Errorf("stopping: %w", devices.ErrNoReply)
	}
	return c.named(errors.Join(err, c.control.dev.Close()))
}

func (c *Camera) stop(ctx context.Context) error {
	if err := unlessRefused(c.features.Stop(ctx)); err != nil {
		return err
	}
	return c.stream.disable(ctx)
}

// named says which device failed and, for a fault of the link, what to do.
func (c *Camera) named(err error) error {
	if err == nil {
		return nil
	}
	name := "USB camera"
	if c.about.model != "" {
		name += " " + c.about.model
	}
	if errors.Is(err, devices.ErrNoReply) || errors.Is(err, devices.ErrDisconnected) {
		return fmt.Errorf("%s: %w: check the cable and plug the camera in again", name, err)
	}
	return fmt.Errorf("%s: %w", name, err)
}
