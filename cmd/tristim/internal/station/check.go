package station

import (
	"context"
	"fmt"
	"time"

	"github.com/tristim/tristim/capture/sequence"
	"github.com/tristim/tristim/warn"
)

// CheckResult is the outcome of exercising the rig.
type CheckResult struct {
	OK        bool    `json:"ok"`
	Simulated bool    `json:"simulated"`
	Checks    []Check `json:"checks"`
	// WarningDetails name what could not be set up, though the instruments work.
	WarningDetails warn.List `json:"warning_details,omitempty"`
}

// Check is one thing that was tried. If it failed, Detail says what to fix.
type Check struct {
	Name   string `json:"name"`
	OK     bool   `json:"ok"`
	Detail string `json:"detail"`
}

func (r *CheckResult) add(name, detail string, err error) bool {
	if err != nil {
		r.OK, detail = false, err.Error()
	}
	r.Checks = append(r.Checks, Check{Name: name, OK: err == nil, Detail: detail})
	return err == nil
}

// CheckRig connects each instrument and exercises it. The camera should see a steadily lit scene.
func (st *Station) CheckRig(ctx context.Context) (*CheckResult, error) {
	if err := st.Claim(); err != nil {
		return nil, err
	}
	r := &CheckResult{OK: true, Simulated: st.simulator != nil}
	connect := func(c connection) bool {
		err := c.connect(ctx)
		return r.add(c.status().Role, c.status().Identity, err)
	}
	if connect(&st.wheel) {
		for _, filter := range st.Config.Filters {
			start := time.Now()
			err := st.wheel.Move(ctx, filter.Slot)
			r.add("filter "+filter.Name, fmt.Sprintf("slot %d reached in %.1f s", filter.Slot, time.Since(start).Seconds()), err)
		}
	}
	if connect(&st.camera) {
		st.checkCamera(ctx, r)
		r.WarningDetails = st.camera.Warnings()
	}
	if st.hasRadiometer() && connect(&st.radiometer) {
		st.checkRadiometer(ctx, r)
	}
	return r, ctx.Err()
}

func (st *Station) checkCamera(ctx context.Context, r *CheckResult) {
	// The plate's gains take out a shutter's scatter, but beyond mostScatter something is wrong.
	const mostNonlinearity, mostScatter = 0.01, 0.03
	frame, err := st.frame(ctx, 0)
	if err != nil {
		r.add("exposure", "", err)
		return
	}
	r.add("exposure", fmt.Sprintf("%dx%d pixels, clipping at %d, well exposed in %v",
		frame.Width, frame.Height, frame.Saturation, threeFigures(frame.Exposure)), nil)
	response, err := sequence.MeasureResponse(ctx, &st.camera, frame.Exposure)
	if err != nil {
		r.add("linearity", "", err)
		return
	}
	judge := func(name, detail string, fails bool, advice string) {
		var err error
		if fails {
			err = fmt.Errorf("%s: %s", detail, advice)
		}
		r.add(name, detail, err)
	}
	curvature := fmt.Sprintf("%.2f %% from a straight line, of which scatter could explain %.2f %%",
		100*response.Nonlinearity, 100*response.Doubt)
	judge("linearity", curvature, response.Nonlinearity > mostNonlinearity+response.Doubt, st.linearityAdvice())
	judge("shutter repeatability", fmt.Sprintf("frames scatter by %.2f %%", 100*response.Scatter),
		response.Scatter > mostScatter, "use longer exposures, and a lamp that does not flicker")
}

func (st *Station) linearityAdvice() string {
	if st.Config.Camera.Driver == "gphoto" {
		return "check that the lamp is steady, and try the other value of camera.nominal_shutter: the shutter's times may not be as assumed"
	}
	return "check that the camera applies no gamma or tone curve, and that the lamp is steady"
}

func (st *Station) checkRadiometer(ctx context.Context, r *CheckResult) {
	reading, err := st.Measure(ctx)
	if err != nil {
		r.add("measurement", "", err)
		return
	}
	detail := fmt.Sprintf("%.4g cd/m² from %d wavelengths", reading.XYZ[1], len(reading.Values))
	if reading.Conditions != "" {
		detail += "; " + reading.Conditions
	}
	r.add("measurement", detail, nil)
}

// threeFigures rounds a duration for people to read.
func threeFigures(d time.Duration) time.Duration {
	unit := time.Duration(1)
	for d/unit >= 1000 {
		unit *= 10
	}
	return d.Round(unit)
}
