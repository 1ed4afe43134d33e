// Package sfnc sets a GenICam camera up for measurement through the standard feature names, and
// through the older and makers' names for the same things.
package sfnc

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/tristim/tristim/devices/internal/genicam"
)

var (
	// ErrNotApplied means that the camera does not hold a setting that it was given.
	ErrNotApplied = errors.New("the camera did not apply a setting")
	// ErrColour means that the camera has a colour sensor.
	ErrColour = errors.New("this is a colour camera; use a monochrome one")
	// ErrUnsupported means that the camera lacks something that measurement needs.
	ErrUnsupported = errors.New("the camera lacks a feature")
)

// Options are the settings that the user chooses.
type Options struct {
	// PixelFormat names the format. If empty, it is the best supported one that the camera has.
	PixelFormat string
	// Gain is in dB. Zero gives the lowest gain of a camera that cannot go as low.
	Gain float64
	// BlackLevel is in the camera's own unit. If nil, it is left as it is.
	BlackLevel *float64
}

// Camera is a configured camera. Its fields are as read back.
type Camera struct {
	PixelFormat              string
	Width, Height            int
	MinExposure, MaxExposure time.Duration
	// Gain is in dB. It is 0 on a camera that has no gain in dB, which is set to its lowest.
	Gain float64

	nodes    *genicam.NodeMap
	exposure exposureControl
}

// Configure sets a stopped camera to take one linear, full frame with a timed exposure for each
// software trigger. supported lists the pixel formats that the caller can decode, best first.
func Configure(ctx context.Context, nodes *genicam.NodeMap, options Options, supported []string) (*Camera, error) {
	c := &Camera{nodes: nodes}
	steps := []func(context.Context) error{
		c.refuseColour,
		func(ctx context.Context) error { return c.lockTransport(ctx, 0) },
		func(ctx context.Context) error { return c.applyAll(ctx, manualControl) },
		func(ctx context.Context) error { return c.setPixelFormat(ctx, options.PixelFormat, supported) },
		func(ctx context.Context) error { return c.applyAll(ctx, unprocessed) },
		c.setFullFrame,
		c.setTrigger,
		func(ctx context.Context) error { return c.setGain(ctx, options.Gain) },
		func(ctx context.Context) error { return c.setBlackLevel(ctx, options.BlackLevel) },
		c.findExposure,
		c.confirm,
	}
	for _, step := range steps {
		if err := step(ctx); err != nil {
			return nil, err
		}
	}
	return c, nil
}

// confirm reads the main settings once more, since a later setting can undo an earlier one.
func (c *Camera) confirm(ctx context.Context) error {
	settings := []setting{is("PixelFormat", c.PixelFormat), is("TriggerMode", "On"), is("TriggerSource", "Software")}
	for _, s := range settings {
		if err := c.verify(ctx, s.feature, s.values[0]); err != nil {
			return err
		}
	}
	return nil
}

// PayloadSize returns the number of bytes that the camera sends for each frame.
func (c *Camera) PayloadSize(ctx context.Context) (int, error) {
	return c.size(ctx, "PayloadSize")
}

// Start locks the settings that shape a frame, and makes the camera wait for triggers.
func (c *Camera) Start(ctx context.Context) error {
	if err := c.lockTransport(ctx, 1); err != nil {
		return err
	}
	if err := c.nodes.Execute(ctx, "AcquisitionStart"); err != nil {
		return errors.Join(err, c.lockTransport(ctx, 0))
	}
	return nil
}

// Stop ends acquisition and unlocks the settings.
func (c *Camera) Stop(ctx context.Context) error {
	return errors.Join(c.nodes.Execute(ctx, "AcquisitionStop"), c.lockTransport(ctx, 0))
}

// Trigger starts one exposure.
func (c *Camera) Trigger(ctx context.Context) error {
	return c.nodes.Execute(ctx, "TriggerSoftware")
}

func (c *Camera) lockTransport(ctx context.Context, locked int64) error {
	const feature = "TLParamsLocked"
	switch c.nodes.Kind(feature) {
	case genicam.Absent:
		return nil
	case genicam.Boolean:
		return c.nodes.SetBoolean(ctx, feature, locked != 0)
	default:
		return c.nodes.SetInteger(ctx, feature, locked)
	}
}

// size reads a count of pixels or bytes.
func (c *Camera) size(ctx context.Context, feature string) (int, error) {
	const largest = 1<<31 - 1
	size, err := c.nodes.Integer(ctx, feature)
	if err == nil && (size < 1 || size > largest) {
		return 0, fmt.Errorf("the camera gives its %s as %d; reconnect it", feature, size)
	}
	return int(size), err
}
