package station

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/tristim/tristim/capture"
	"github.com/tristim/tristim/capture/sequence"
	"github.com/tristim/tristim/cmd/tristim/internal/config"
	"github.com/tristim/tristim/cmd/tristim/internal/ops"
	"github.com/tristim/tristim/cmd/tristim/internal/ops/calibrateop"
	"github.com/tristim/tristim/cmd/tristim/internal/ops/developop"
	"github.com/tristim/tristim/devices/sim"
	"github.com/tristim/tristim/raster"
	"github.com/tristim/tristim/warn"
)

// ShootRequest asks for a shoot. Zero values take the settings'.
type ShootRequest struct {
	Name    string
	Notes   string
	Plate   *raster.Region
	Average int
	Darks   sequence.Policy
	Flats   sequence.Policy
	// Charts makes it a chart shoot. Redo lists patches to measure again: 7, checker:7, checker or all.
	Charts bool
	Redo   []string
	// Characterise makes it a shoot of a small lamp in the dark, from which the camera is characterised.
	Characterise bool
	// Scene is what the simulated rig shows.
	Scene string
	// Resume finishes the incomplete shoot of that name, as it was planned but for a Plate that is given.
	Resume bool
	// Ask has the simulated rig wait for the operator, as a real one does.
	Ask bool
}

// ShootResult describes a finished shoot and what was made of it.
type ShootResult struct {
	Name      string `json:"name"`
	Dir       string `json:"dir"`
	Simulated bool   `json:"simulated"`
	Frames    int    `json:"frames"`
	// Darks and Flats are when those were taken.
	Darks       time.Time           `json:"darks_taken,omitzero"`
	Flats       time.Time           `json:"flats_taken,omitzero"`
	Image       *developop.Result   `json:"image,omitempty"`
	Calibration *calibrateop.Result `json:"calibration,omitempty"`
	Camera      *Characterisation   `json:"camera,omitempty"`
	warn.Log
}

// oldCorrections is the age from which darks and flats earn a warning.
const oldCorrections = 30 * 24 * time.Hour

// Shoot takes a shoot into the data folder. If it fails part way, the shoot can be resumed.
func (st *Station) Shoot(ctx context.Context, request ShootRequest) (*ShootResult, error) {
	dir := st.Folder.Path(Shoots, request.Name)
	plan, err := st.plan(request)
	if err != nil {
		return nil, ops.Invalid(err)
	}
	rig, err := st.sequenceRig(ctx)
	if err != nil {
		return nil, err
	}
	if !request.Resume {
		if err := st.checkBeforeShoot(plan); err != nil {
			return nil, err
		}
		if err := sequence.Begin(dir, plan, rig.Simulated); err != nil {
			return nil, err
		}
	}
	if request.Resume && request.Plate != nil {
		if err := st.checkPlate(request.Plate); err != nil {
			return nil, err
		}
		if err := sequence.MovePlate(dir, *request.Plate); err != nil {
			return nil, err
		}
	}
	if plan, err = sequence.PlanOf(dir); err != nil {
		return nil, err
	}
	if err := writeOrigin(dir, rig, plan.Lamp); err != nil {
		return nil, err
	}
	operator := shootOperator{
		Operator: operatorOf(ctx),
		station:  st,
		asks:     st.simulator == nil || st.Config.Simulator.Prompts || request.Ask,
		guide:    &patchGuide{store: st.store(), charts: plan.Charts},
		scene:    plan.Scene,
		plate:    plan.Plate,
	}
	rig.Operator = operator
	if rig.Simulated {
		if err := operator.stage(); err != nil {
			return nil, err
		}
	}
	taken, err := sequence.Run(WithOperator(ctx, operator), dir, rig, st.store())
	if err != nil {
		return nil, fmt.Errorf("shoot %s is incomplete (finish it with tristim shoot --resume %[1]q): %w", request.Name, err)
	}
	if rig.Simulated && plan.Lamp {
		// The shoot ended in the dark with the lens capped, which would leave the live view black.
		operator.scene = "charts"
		if err := operator.stage(); err != nil {
			return nil, err
		}
	}
	result := DescribeShoot(taken.Shoot)
	result.Darks, result.Flats = taken.Darks, taken.Flats
	for what, when := range map[string]time.Time{"darks": taken.Darks, "flats": taken.Flats} {
		if age := time.Since(when); !when.IsZero() && age > oldCorrections {
			result.Warn(warn.Caution("corrections-old", "the %s are %.0f days old: take new ones with --%[1]s new", what, age.Hours()/24))
		}
	}
	return result, nil
}

// DescribeShoot returns what a finished shoot's manifest tells.
func DescribeShoot(shoot *capture.Shoot) *ShootResult {
	return &ShootResult{
		Name: shoot.Name(), Dir: shoot.Dir, Simulated: shoot.Simulated, Frames: len(shoot.Frames), Log: warn.NewLog(shoot.AllWarnings()...),
	}
}

// CheckShoot refuses a request that [Station.Shoot] would refuse before touching the rig.
func (st *Station) CheckShoot(request ShootRequest) error {
	_, err := st.plan(request)
	return ops.Invalid(err)
}

// store keeps simulated darks, flats and reflectances apart from real ones.
func (st *Station) store() sequence.Store {
	return sequence.Store(st.Folder.rigPath(st.simulator != nil))
}

func (st *Station) sequenceRig(ctx context.Context) (*sequence.Rig, error) {
	if err := st.Connect(ctx); err != nil {
		return nil, err
	}
	if len(st.Config.Filters) < 3 {
		return nil, errors.New("a shoot needs at least three filters: list them in the settings, as filters: [R, G, B]")
	}
	c := st.Config.Camera
	rig := &sequence.Rig{
		Camera: &st.camera, Wheel: &st.wheel, Filters: st.Config.Filters, Simulated: st.simulator != nil,
		Settings: fmt.Sprintf("%dx%d format=%s gain=%g aperture=%s iso=%s",
			st.camera.Info().Width, st.camera.Info().Height, c.PixelFormat, c.Gain, c.Aperture, c.ISO),
	}
	rig.Settings += c.Particulars()
	rig.Gain = cameraGain(c)
	if c.BlackLevel != nil {
		rig.Settings += fmt.Sprint(" black=", *c.BlackLevel)
	}
	if rig.Simulated {
		rig.Settings += fmt.Sprint(" seed=", st.Config.Simulator.Seed)
	}
	if st.faults != (sim.Faults{}) {
		rig.Settings += fmt.Sprintf(" faults=%+v", st.faults)
	}
	if st.hasRadiometer() {
		rig.Radiometer = &st.radiometer
	}
	return rig, nil
}

// cameraGain returns the gain that the settings give the camera, if they give one.
func cameraGain(c config.Camera) capture.Gain {
	if c.Gain != 0 {
		return capture.Gain(fmt.Sprintf("%g dB", c.Gain))
	}
	iso := capture.Gain("ISO " + c.ISO)
	if iso.Check() != nil {
		return ""
	}
	return iso
}

// checkBeforeShoot refuses a shoot that would fail only once it was taken.
func (st *Station) checkBeforeShoot(plan sequence.Plan) error {
	if _, err := plan.PlateReflectance.Spectrum(plan.PlateReflectance.File()); err != nil {
		return err
	}
	if err := st.checkPlate(plan.Plate); err != nil {
		return err
	}
	if len(plan.Charts) > 0 || plan.Scene == "lamp" {
		return nil // it will not be developed
	}
	if _, err := st.Folder.LoadCalibration(""); err != nil && !errors.Is(err, ErrNoCalibration) {
		return fmt.Errorf("the current calibration cannot be used: %w; "+
			"choose another with tristim calibrations use, or shoot --charts", err)
	}
	return nil
}

func (st *Station) checkPlate(plate *raster.Region) error {
	info := st.camera.Info()
	if plate == nil || info.Width == 0 {
		return nil
	}
	if err := plate.Check(info.Width, info.Height); err != nil {
		return fmt.Errorf("the white plate's %w", err)
	}
	return nil
}

// Process characterises the camera on a finished lamp shoot, calibrates on a shoot that has charts, and develops any other
// with the current calibration, if there is one.
func (st *Station) Process(ctx context.Context, result *ShootResult, calibration calibrateop.Request, accept Acceptance) error {
	shoot, err := capture.Open(result.Dir)
	if err != nil {
		return err
	}
	if st.Folder.IsLampShoot(result.Name) {
		if result.Camera, err = st.Folder.Characterise(ctx, result.Name); err != nil {
			return fmt.Errorf("shoot %s is whole, but the camera was not characterised: %w", result.Name, err)
		}
		result.Warn(result.Camera.WarningDetails...)
		return nil
	}
	if len(shoot.Charts) > 0 {
		if result.Calibration, err = st.Folder.Calibrate(ctx, result.Name, calibration, accept); err != nil {
			return fmt.Errorf("shoot %s is whole, but gave no calibration: %w", result.Name, err)
		}
		result.Warn(result.Calibration.WarningDetails...)
		return nil
	}
	result.Image, err = st.Folder.Develop(ctx, result.Name, "", developop.Request{})
	switch {
	case errors.Is(err, ErrNoCalibration):
		result.Warn(warn.Caution("not-developed", "the shoot was not developed: %v", err))
	case err != nil:
		return fmt.Errorf("shoot %s is whole, but was not developed: %w", result.Name, err)
	default:
		result.Warn(result.Image.WarningDetails...)
	}
	return nil
}
