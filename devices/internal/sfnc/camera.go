// Package sfnc sets a GenICam camera up for measurement through the standard feature names, and
// through the older and makers' names for the same things.
package sfnc

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/tristim/tristim/devices/internal/genicam"
	"github.com/tristim/tristim/warn"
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
	// Set lists NAME=VALUE for features that are set, in order, after the usual set-up. Skip names those to leave alone.
	Set, Skip []string
}

// Camera is a configured camera. Its fields are as read back.
type Camera struct {
	PixelFormat              string
	Width, Height            int
	MinExposure, MaxExposure time.Duration
	// Gain is in dB. It is 0 on a camera that has no gain in dB, which is set to its lowest.
	Gain float64
	// Warnings name the features that could not be set, but that measurement can do without.
	Warnings warn.List

	nodes    *genicam.NodeMap
	exposure exposureControl
	// applied holds the last value that each feature was given.
	applied map[string]appliedValue
	// untouched are the features that the steps still to come must leave alone.
	untouched map[string]bool
}

// Configure sets a camera to take one linear, full frame with a timed exposure for each
// software trigger. supported lists the pixel formats that the caller can decode, best first.
func Configure(ctx context.Context, nodes *genicam.NodeMap, options Options, supported []string) (*Camera, error) {
	c := &Camera{nodes: nodes, applied: map[string]appliedValue{}, untouched: map[string]bool{}}
	steps := []func(context.Context) error{
		func(context.Context) error { return c.skip(options.Skip) },
		c.refuseColour,
		c.halt,
		func(ctx context.Context) error { return c.applyAll(ctx, manualControl) },
		func(ctx context.Context) error { return c.setPixelFormat(ctx, options.PixelFormat, supported) },
		func(ctx context.Context) error { return c.applyAll(ctx, unprocessed) },
		func(ctx context.Context) error { return c.applyAll(ctx, wholeSensor) },
		func(ctx context.Context) error { return c.setByName(ctx, options.Set) },
		c.setFullFrame,
		c.setTrigger,
		func(ctx context.Context) error { return c.setGain(ctx, options.Gain) },
		func(ctx context.Context) error { return c.setBlackLevel(ctx, options.BlackLevel) },
		c.findExposure,
		c.confirm,
		func(ctx context.Context) (err error) {
			c.PixelFormat, err = nodes.Enumeration(ctx, "PixelFormat")
			return err
		},
	}
	for _, step := range steps {
		if err := step(ctx); err != nil {
			return nil, err
		}
	}
	return c, nil
}

// halt stops a camera that a killed program left running. An idle one may refuse the command,
// so that is no failure: one that still runs refuses the settings that follow.
func (c *Camera) halt(ctx context.Context) error {
	_ = c.Stop(ctx)
	return c.lockTransport(ctx, false)
}

// confirm reads the settings once more, since a later one can undo an earlier one.
func (c *Camera) confirm(ctx context.Context) error {
	for _, feature := range slices.Sorted(maps.Keys(c.applied)) {
		applied := c.applied[feature]
		found, err := c.first(ctx, feature)
		if err == nil && found != "" {
			err = c.verify(ctx, feature, applied.value)
		}
		if !applied.vital {
			err = c.tolerate(feature, err)
		}
		if err != nil {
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
	if err := c.lockTransport(ctx, true); err != nil {
		return err
	}
	if err := c.nodes.Execute(ctx, "AcquisitionStart"); err != nil {
		return errors.Join(err, c.lockTransport(ctx, false))
	}
	return nil
}

// Stop ends acquisition and unlocks the settings. It may be called on a stopped camera.
func (c *Camera) Stop(ctx context.Context) error {
	access, err := c.nodes.Access(ctx, "AcquisitionStop")
	if err == nil && access&genicam.Writable == 0 {
		// Some cameras offer the command only while the settings are locked.
		err = c.lockTransport(ctx, true)
	}
	if err == nil {
		err = c.nodes.Execute(ctx, "AcquisitionStop")
	}
	return errors.Join(err, c.lockTransport(ctx, false))
}

// Trigger starts one exposure.
func (c *Camera) Trigger(ctx context.Context) error {
	return c.nodes.Execute(ctx, "TriggerSoftware")
}

func (c *Camera) lockTransport(ctx context.Context, locked bool) error {
	if locked {
		return c.applyOptional(ctx, is("TLParamsLocked", "1", "On"))
	}
	return c.applyOptional(ctx, is("TLParamsLocked", "0", "Off"))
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
