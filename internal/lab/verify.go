package lab

import (
	"cmp"
	"context"
	"fmt"

	"github.com/tristim/tristim/calibrate"
)

// VerifyRequest asks whether a calibration still holds on a new chart shoot.
type VerifyRequest struct {
	Shoot, Calibration string
	// Tolerance is the mean CIEDE2000 to stay below; the 90th percentile must stay below twice it. 0 takes the usual.
	Tolerance float64
}

// VerifyResult is the errors of a calibration on a shoot, and the verdict.
type VerifyResult struct {
	Pass      bool    `json:"pass"`
	Tolerance float64 `json:"tolerance"`
	*calibrate.Verification
}

// Verify scores a calibration on a chart shoot, without fitting.
func Verify(ctx context.Context, request VerifyRequest) (*VerifyResult, error) {
	c, err := calibrate.Load(request.Calibration)
	if err != nil {
		return nil, err
	}
	shoot, channels, err := openShoot(ctx, request.Shoot)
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
	v.Warnings = warnings(channels.Report.Warnings, v.Warnings)
	tolerance := cmp.Or(request.Tolerance, calibrate.UsualTolerance)
	return &VerifyResult{v.Within(tolerance), tolerance, v}, nil
}
