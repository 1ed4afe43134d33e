package sfnc

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/tristim/tristim/devices/internal/genicam"
)

// How far a camera may round a level when its description gives no step.
const (
	gainTolerance       = 0.2 // dB
	blackLevelTolerance = 0.1
)

// setLevel sets a number to its nearest step and returns what the camera then holds. That must
// be within the tolerance, or half a step, of the value.
func (c *Camera) setLevel(ctx context.Context, feature string, value, tolerance float64) (float64, error) {
	r, err := c.nodes.FloatRange(ctx, feature)
	if err != nil {
		return 0, err
	}
	if math.IsNaN(value) || value < r.Min || value > r.Max {
		return 0, fmt.Errorf("%w: choose a %s from %g to %g, not %g", genicam.ErrRange, feature, r.Min, r.Max, value)
	}
	value = nearestStep(r, value)
	access, err := c.nodes.Access(ctx, feature)
	if err == nil && access == genicam.ReadWrite {
		err = c.nodes.SetFloat(ctx, feature, value)
	}
	if err != nil {
		return 0, err
	}
	actual, err := c.nodes.Float(ctx, feature)
	if err == nil && math.Abs(actual-value) > max(tolerance, r.Increment/2) {
		return 0, notApplied(feature, actual, value)
	}
	return actual, err
}

func nearestStep(r genicam.Range[float64], value float64) float64 {
	if r.Increment <= 0 {
		return value
	}
	origin := r.Min
	if origin < -math.MaxInt32 { // no stated minimum
		origin = 0
	}
	stepped := origin + math.Round((value-origin)/r.Increment)*r.Increment
	if stepped > r.Max+r.Increment/1000 {
		stepped -= r.Increment
	}
	return min(stepped, r.Max)
}

// selectAll points a selector at the whole sensor, if it can.
func (c *Camera) selectAll(ctx context.Context, selector string) error {
	entries, err := c.entries(ctx, selector)
	if err != nil {
		return err
	}
	for _, entry := range []string{"All", "AnalogAll", "DigitalAll"} {
		if slices.Contains(entries, entry) {
			return c.require(ctx, is(selector, entry))
		}
	}
	return nil
}

func (c *Camera) setGain(ctx context.Context, gain float64) error {
	if err := c.selectAll(ctx, "GainSelector"); err != nil {
		return err
	}
	feature, err := c.first(ctx, "Gain", "GainAbs", "GainRaw")
	if err != nil {
		return err
	}
	inDecibels := feature == "Gain" || feature == "GainAbs"
	if !inDecibels && gain != 0 {
		return fmt.Errorf("%w: it has no gain in dB; set the gain to 0, which gives its lowest", ErrUnsupported)
	}
	if feature == "" {
		return nil
	}
	r, err := c.nodes.FloatRange(ctx, feature)
	if err != nil {
		return err
	}
	if gain == 0 {
		gain = max(0, r.Min)
	}
	actual, err := c.setLevel(ctx, feature, gain, gainTolerance)
	if inDecibels {
		c.Gain = actual
	}
	return err
}

func (c *Camera) setBlackLevel(ctx context.Context, level *float64) error {
	if level == nil {
		return nil
	}
	if err := c.selectAll(ctx, "BlackLevelSelector"); err != nil {
		return err
	}
	feature, err := c.first(ctx, "BlackLevel", "BlackLevelRaw")
	if err != nil {
		return err
	}
	if feature == "" {
		return fmt.Errorf("%w: BlackLevel; leave the black level out", ErrUnsupported)
	}
	_, err = c.setLevel(ctx, feature, *level, blackLevelTolerance)
	return err
}
