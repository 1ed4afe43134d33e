package camera

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/tristim/tristim/internal/kernel"
)

// Response is a sensor's departure from linearity. A signal s, in counts above the dark, stands for the light
// s (1 + c1 u + c2 u² + ...), where u is the level: s over the saturation count, and at most 1.
type Response struct {
	// Coefficients are c1, c2, ...: at most five, and none for a sensor that was found to be linear.
	Coefficients []float64 `json:"coefficients,omitempty"`
	// Uncertainty is the standard error of [Response.Departure] at full scale.
	Uncertainty float64 `json:"uncertainty"`
	// MeasuredTo is the highest level that the lamp shoot showed.
	MeasuredTo float64 `json:"measured_to"`
	// Points are pairs of a level and the departure that was measured there.
	Points [][2]float64 `json:"points,omitempty"`
}

// Curved reports whether there is anything to undo. A nil response has nothing.
func (r *Response) Curved() bool { return r != nil && len(r.Coefficients) > 0 }

// Gain returns the factor that makes a signal linear, at a level from 0 to 1.
func (r *Response) Gain(level float64) float64 {
	level = min(level, 1)
	sum := 0.0
	for _, c := range slices.Backward(r.Coefficients) {
		sum = (sum + c) * level
	}
	return 1 + sum
}

// Departure returns the share by which the sensor reads too high at a level. It is negative for one that sags.
func (r *Response) Departure(level float64) float64 { return 1/r.Gain(level) - 1 }

// Describe sums up the response in a line.
func (r *Response) Describe() string {
	switch {
	case r == nil:
		return "not measured"
	case !r.Curved():
		return fmt.Sprintf("linear, to %.2f %% at full scale", 100*r.Uncertainty)
	}
	return fmt.Sprintf("%+.2f %% from linear at half scale, and %+.2f ± %.2f %% at full scale",
		100*r.Departure(0.5), 100*r.Departure(1), 100*r.Uncertainty)
}

func (r *Response) check() error {
	const steps, maxGain = 100, 2
	if r == nil {
		return nil
	}
	if len(r.Coefficients) > kernel.CurveTerms {
		return fmt.Errorf("its response curve has more than %d coefficients", kernel.CurveTerms)
	}
	previous := 0.0
	for i := 1.0; i <= steps; i++ {
		gain := r.Gain(i / steps)
		if !(gain*i > previous && math.Max(gain, 1/gain) < maxGain) {
			return errors.New("its response curve is not that of a nearly linear sensor")
		}
		previous = gain * i
	}
	return nil
}
