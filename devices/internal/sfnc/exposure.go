package sfnc

import (
	"context"
	"fmt"
	"math"
	"time"

	"github.com/tristim/tristim/devices/internal/genicam"
)

// Sensors time an exposure in lines, a step that descriptions often leave out. A read-back may
// therefore be off by this long, or by this fraction, and still count as applied.
const (
	lineTime          = 50.0 // µs
	exposureTolerance = 0.001
)

// An exposureControl is the feature that times the exposure, in units of so many microseconds.
type exposureControl struct {
	feature string
	unit    float64
	limits  genicam.Range[float64]
}

func (e exposureControl) duration(value float64) time.Duration {
	const longest = 1 << 62
	return time.Duration(math.Round(min(max(value*e.unit*1000, 0), longest)))
}

func (c *Camera) findExposure(ctx context.Context) error {
	feature, err := c.first(ctx, "ExposureTime", "ExposureTimeAbs", "ExposureTimeRaw")
	if err != nil {
		return err
	}
	if feature == "" {
		return fmt.Errorf("%w: ExposureTime", ErrUnsupported)
	}
	e := exposureControl{feature: feature, unit: 1}
	if feature == "ExposureTimeRaw" {
		if e.unit, err = c.nodes.Float(ctx, "ExposureTimeBaseAbs"); err != nil {
			return fmt.Errorf("the unit of ExposureTimeRaw is unknown: %w", err)
		}
	}
	if e.limits, err = c.nodes.FloatRange(ctx, feature); err != nil {
		return err
	}
	c.exposure, c.MinExposure, c.MaxExposure = e, max(e.duration(e.limits.Min), time.Microsecond), e.duration(e.limits.Max)
	if c.MaxExposure < c.MinExposure {
		return fmt.Errorf("the camera gives its %s as %v to %v; reconnect it", feature, c.MinExposure, c.MaxExposure)
	}
	return nil
}

// SetExposure sets the nearest exposure that the camera has, and returns it as read back.
// One outside MinExposure to MaxExposure is an error.
func (c *Camera) SetExposure(ctx context.Context, exposure time.Duration) (time.Duration, error) {
	if exposure < c.MinExposure || exposure > c.MaxExposure {
		return 0, fmt.Errorf("%w: choose an exposure from %v to %v, not %v", genicam.ErrRange, c.MinExposure, c.MaxExposure, exposure)
	}
	e := c.exposure
	// The ends, rounded to nanoseconds, may lie just outside the camera's own.
	value := min(max(float64(exposure)/1000/e.unit, e.limits.Min), e.limits.Max)
	actual, err := c.setLevel(ctx, e.feature, value, max(lineTime/e.unit, exposureTolerance*value))
	if err != nil {
		return 0, err
	}
	if e.duration(actual) == 0 {
		return 0, notApplied(e.feature, actual, value)
	}
	return e.duration(actual), nil
}
