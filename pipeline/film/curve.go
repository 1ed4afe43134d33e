package film

import (
	"errors"
	"fmt"
	"slices"
	"sort"
)

const (
	maxDensity = 10
	// The log exposures that a curve may span, about a perfect white at 0.
	minLogExposure, maxLogExposure = -5, 2
	// densitySlack lets the end of a curve, rounded to float32, still count as on it.
	densitySlack = 1e-6
)

var channelNames = [3]string{"red", "green", "blue"}

type curveKeys struct {
	LogExposure []float64 `yaml:"log_exposure"`
	Red         []float64 `yaml:"red"`
	Green       []float64 `yaml:"green"`
	Blue        []float64 `yaml:"blue"`
}

// curve is one channel's inverse film curve. Both of its columns strictly ascend.
type curve struct {
	scanned  []float64
	integral []float64 // -log10 exposure
}

// invert interpolates linearly. Beyond the curve it returns the nearer end, and false.
func (c *curve) invert(density float64) (integral float64, inside bool) {
	last := len(c.scanned) - 1
	switch {
	case density <= c.scanned[0]:
		return c.integral[0], density >= c.scanned[0]-densitySlack
	case density >= c.scanned[last]:
		return c.integral[last], density <= c.scanned[last]+densitySlack
	}
	i := sort.SearchFloat64s(c.scanned, density)
	t := (density - c.scanned[i-1]) / (c.scanned[i] - c.scanned[i-1])
	return c.integral[i-1] + t*(c.integral[i]-c.integral[i-1]), true
}

func (k curveKeys) curves() (curves [3]curve, err error) {
	if len(k.LogExposure) < 2 {
		return curves, errors.New("give log_exposure, and the red, green and blue densities, at two points or more")
	}
	if err := checkRange("log_exposure", k.LogExposure, minLogExposure, maxLogExposure); err != nil {
		return curves, fmt.Errorf("%w: give log10 of the exposure over that of a perfect white", err)
	}
	for i, densities := range [3][]float64{k.Red, k.Green, k.Blue} {
		if curves[i], err = newCurve(channelNames[i], k.LogExposure, densities); err != nil {
			return curves, err
		}
	}
	return curves, nil
}

func newCurve(name string, logExposure, densities []float64) (curve, error) {
	if len(densities) != len(logExposure) {
		return curve{}, fmt.Errorf("%s has %d densities for %d log exposures: give one for each, with decimal points",
			name, len(densities), len(logExposure))
	}
	if err := checkRange(name, densities, 0, maxDensity); err != nil {
		return curve{}, fmt.Errorf("%w: give densities, not the scan's values", err)
	}
	c := curve{scanned: slices.Clone(densities)}
	for _, v := range logExposure {
		c.integral = append(c.integral, -v)
	}
	if c.integral[0] > c.integral[len(c.integral)-1] {
		slices.Reverse(c.integral)
		slices.Reverse(c.scanned)
	}
	for i := 1; i < len(c.scanned); i++ {
		if c.integral[i] <= c.integral[i-1] {
			return curve{}, fmt.Errorf("log_exposure is out of order between %g and %g: list each value once, in order",
				-c.integral[i], -c.integral[i-1])
		}
		if c.scanned[i] <= c.scanned[i-1] {
			return curve{}, fmt.Errorf("%s does not fall from log exposure %g to %g (density %g to %g), so it has no inverse: "+
				"a reversal film's density falls throughout; correct the point, or leave out the flat ends",
				name, -c.integral[i], -c.integral[i-1], c.scanned[i], c.scanned[i-1])
		}
	}
	return c, nil
}

// checkRange also refuses NaN.
func checkRange(name string, values []float64, low, high float64) error {
	for i, v := range values {
		if !(v >= low && v <= high) {
			return fmt.Errorf("value %d of %s is %g, outside %g to %g", i+1, name, v, low, high)
		}
	}
	return nil
}
