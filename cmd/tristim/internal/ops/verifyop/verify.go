// Package verifyop scores a calibration on a chart shoot, without fitting.
package verifyop

import (
	"cmp"
	"context"
	"fmt"

	"github.com/tristim/tristim/calibrate"
	"github.com/tristim/tristim/cmd/tristim/internal/ops"
	"github.com/tristim/tristim/colorimetry"
)

// Request asks whether a calibration still holds on a new chart shoot.
type Request struct {
	Shoot, Calibration string
	// Table is used if there is no Shoot.
	Table ops.ResponseTable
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

// Run scores a calibration on a chart shoot or a table of responses, without fitting.
func Run(ctx context.Context, request Request) (*Result, error) {
	if err := request.Table.Check(request.Shoot); err != nil {
		return nil, err
	}
	c, err := calibrate.Load(request.Calibration)
	if err != nil {
		return nil, err
	}
	measurement, err := request.measure(ctx, c)
	if err != nil {
		return nil, err
	}
	v, err := c.Verify(measurement)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", cmp.Or(request.Shoot, request.Table.Responses), err)
	}
	tolerance := cmp.Or(request.Tolerance, calibrate.UsualTolerance)
	return &Result{Pass: v.Within(tolerance), Tolerance: tolerance, Camera: ops.SummariseCamera(c.Camera), Verification: v}, nil
}

func (r Request) measure(ctx context.Context, c *calibrate.Calibration) (*calibrate.Measurement, error) {
	if r.Table.Given() {
		if _, err := colorimetry.Illuminant(c.Light.Name); err == nil { // the calibration's light has a standard name
			r.Table.Illuminant = cmp.Or(r.Table.Illuminant, c.Light.Name)
		}
		return r.Table.Measure()
	}
	shoot, channels, err := ops.OpenShoot(ctx, r.Shoot, c.Corrections())
	if err != nil {
		return nil, err
	}
	defer channels.Close()
	return calibrate.Measure(ctx, shoot, channels)
}
