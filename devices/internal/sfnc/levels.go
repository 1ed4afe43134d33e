package sfnc

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/tristim/tristim/devices"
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
		return c.tolerate(selector, err)
	}
	for _, entry := range []string{"All", "AnalogAll", "DigitalAll"} {
		if slices.Contains(entries, entry) {
			return c.applyOptional(ctx, is(selector, entry))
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
	actual, err := c.setGainFeature(ctx, feature, gain)
	if inDecibels {
		c.Gain = actual
	}
	if gain == 0 && errors.Is(err, devices.ErrRefused) {
		// Any steady gain will do where none was asked for.
		return c.tolerate(feature, err)
	}
	return err
}

// setGainFeature takes and returns dB, also if the feature is a factor: one that is not said to be in dB and starts at 1.
func (c *Camera) setGainFeature(ctx context.Context, feature string, gain float64) (float64, error) {
	r, err := c.nodes.FloatRange(ctx, feature)
	if err != nil {
		return 0, err
	}
	isFactor := feature != "GainRaw" && !strings.EqualFold(c.nodes.Unit(feature), "dB") && r.Min >= 1
	value, tolerance := gain, gainTolerance
	if isFactor {
		value = math.Pow(10, gain/20)
		tolerance = value * (math.Pow(10, gainTolerance/20) - 1)
	}
	if gain == 0 {
		value = max(value, r.Min)
	}
	var actual float64
	if c.untouched[feature] {
		actual, err = c.nodes.Float(ctx, feature)
	} else {
		actual, err = c.setLevel(ctx, feature, value, tolerance)
	}
	if isFactor && err != nil {
		return 0, fmt.Errorf("%w (on this camera it is a factor, and %g dB is %.4g)", err, gain, value)
	}
	if isFactor {
		return 20 * math.Log10(actual), nil
	}
	return actual, err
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
