// Package devices defines the instruments of a rig. Drivers, transports and the simulated rig are in its sub-packages.
//
// A device serves one call at a time. Every call that waits takes a context.
package devices

import (
	"context"
	"time"

	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/warn"
)

// Camera is a monochrome camera with a linear response.
type Camera interface {
	Info() CameraInfo
	// Capture returns a whole frame whose exposure began after the call.
	Capture(ctx context.Context, exposure time.Duration) (*Frame, error)
	Close() error
}

// CameraInfo describes a camera as it is set up.
type CameraInfo struct {
	Model, Serial string
	// Width and Height are 0 if the camera cannot tell before its first frame.
	Width, Height            int
	MinExposure, MaxExposure time.Duration
}

// Frame is one exposure as the sensor counted it.
type Frame struct {
	Width, Height int
	Pix           []uint16
	// Exposure is the time that the camera says it used, which may be the nearest it has to the one asked for.
	Exposure time.Duration
	// Saturation is the count at which the sensor clips.
	Saturation uint16
}

// Wheel is a filter wheel. Slots count from 1.
type Wheel interface {
	Slots() int
	// Move returns once the filter is in place and at rest.
	Move(ctx context.Context, slot int) error
	Close() error
}

// Radiometer is a spectroradiometer.
type Radiometer interface {
	// Measure returns the spectral radiance, in W/(sr m² nm), of the spot at which the instrument is aimed.
	Measure(ctx context.Context) (colorimetry.Spectrum, error)
	Close() error
}

// Identifier is a device that can say what it is, in its own words where its protocol has any.
type Identifier interface {
	Identity() string
}

// Warner is a device that works, but could not be set up in every respect as measurement wants.
type Warner interface {
	Warnings() warn.List
}

// ConditionReporter is a radiometer that can tell how its last reading was taken.
type ConditionReporter interface {
	// Conditions names sync, ND filters, accessories and the like, for people. It is empty if the instrument does not tell.
	Conditions(ctx context.Context) (string, error)
}
