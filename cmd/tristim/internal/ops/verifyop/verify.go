// Package verifyop scores a calibration on a chart shoot, without fitting.
package verifyop

import (
	"cmp"
	"context"
	"fmt"

	"github.com/tristim/tristim/calibrate"
	"github.com/tristim/tristim/cmd/tristim/internal/ops"
)

// Request asks whether a calibration still holds on a new chart shoot.
type Request struct {
	Shoot, Calibration string
	// Tolerance is the mean CIEDE2000 to stay below; the 90th percentile must stay below twice it. 0 takes the usual.
	Tolerance float64
}

// Result is the errors of a calibration on a shoot, and the verdict.
type Result struct {
	Pass      bool    `json:"pass"`
	Tolerance float64 `json:"tolerance"`
	// Camera is nil if the calibration has no response curve and glare.
	Camera *ops.CameraSummary `json:"camera,omitempty"`
	*calibrate.Verification
}

// Run scores a calibration on a chart shoot, without fitting.
func Run(ctx context.Context, request Request) (*Result, error) {
	c, err := calibrate.Load(request.Calibration)
	if err != nil {
		return nil, err
	}
	shoot, channels, err := ops.OpenShoot(ctx, request.Shoot, c.Corrections())
	if err != nil {
		return nil, err
	}
	defer channels.Close()
	measurement, err := calibrate.Measure(ctx, shoot, channels)
	if err != nil {
		return nil, err
	}
	v, err := c.Verify(measurement)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", shoot.Dir, err)
	}
	tolerance := cmp.Or(request.Tolerance, calibrate.UsualTolerance)
	return &Result{Pass: v.Within(tolerance), Tolerance: tolerance, Camera: ops.SummariseCamera(c.Camera), Verification: v}, nil
}
