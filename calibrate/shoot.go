package calibrate

import (
	"context"
	"fmt"

	"github.com/tristim/tristim/capture"
	"github.com/tristim/tristim/capture/linear"
)

// FromShoot fits a calibration on the charts and white plate of a shoot folder, as tristim calibrate does.
// To weigh or exclude patches in between, call [Measure] and [Fit].
func FromShoot(ctx context.Context, dir string, options Options) (*Calibration, error) {
	shoot, err := capture.Open(dir)
	if err != nil {
		return nil, err
	}
	channels, err := linear.OpenWith(ctx, shoot, options.Corrections)
	if err != nil {
		return nil, err
	}
	defer channels.Close()
	measurement, err := Measure(ctx, shoot, channels)
	if err != nil {
		return nil, err
	}
	c, err := Fit(measurement, options)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", shoot.Dir, err)
	}
	return c, nil
}
