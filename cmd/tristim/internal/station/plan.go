package station

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/tristim/tristim/calibrate/chart"
	"github.com/tristim/tristim/capture/sequence"
	"github.com/tristim/tristim/cmd/tristim/internal/config"
	"github.com/tristim/tristim/devices/sim"
	"github.com/tristim/tristim/raster"
)

func (st *Station) plan(request ShootRequest) (sequence.Plan, error) {
	s := st.Config.Shoot
	plan := sequence.Plan{
		Notes:             request.Notes,
		Scene:             request.Scene,
		Plate:             cmp.Or(request.Plate, s.Plate),
		Average:           cmp.Or(request.Average, s.Average),
		Darks:             cmp.Or(request.Darks, s.Darks),
		Flats:             cmp.Or(request.Flats, s.Flats),
		PlateReflectance:  s.PlateReflectance,
		Illuminant:        s.Illuminant,
		CorrectionAverage: s.CorrectionAverage,
		Brackets:          s.Brackets,
		FirstExposure:     s.FirstExposure,
		MaxExposure:       s.MaxExposure,
		DarkExposure:      s.DarkExposure,
		AllowAlike:        s.AllowAlike,
		MeasureOnce:       st.Config.Radiometer.Driver == "file",
	}
	if plan.Average < 1 || plan.Average > config.MostAveraged {
		return plan, fmt.Errorf("from 1 to %d frames can be averaged", config.MostAveraged)
	}
	for _, policy := range []*sequence.Policy{&plan.Darks, &plan.Flats} {
		var err error
		if *policy, err = config.ParsePolicy(string(*policy)); err != nil {
			return plan, err
		}
	}
	if plan.Plate != nil {
		if err := plan.Plate.Check(raster.MaxSide, raster.MaxSide); err != nil {
			return plan, fmt.Errorf("the white plate's %w", err)
		}
	}
	if request.Scene != "" && st.simulator == nil {
		return plan, errors.New("only the simulated rig has scenes to choose from")
	}
	if request.Characterise && !request.Resume {
		plan.Lamp = true
		plan.Scene = "lamp"
		return plan, errors.Join(CheckName(request.Name), request.checkLamp())
	}
	var err error
	if request.Charts || len(request.Redo) > 0 {
		plan.Scene = "charts"
		plan.Charts, err = st.planCharts(request.Redo, plan.Plate != nil)
	}
	plan.Scene = cmp.Or(plan.Scene, "reflective")
	if st.simulator != nil && err == nil {
		err = sim.CheckScene(plan.Scene)
	}
	return plan, errors.Join(CheckName(request.Name), err)
}

func (r ShootRequest) checkLamp() error {
	switch {
	case r.Charts || len(r.Redo) > 0 || r.Scene != "":
		return errors.New("a shoot that characterises the camera shows only the lamp: shoot the charts or the scene afterwards")
	case r.Darks != "" && r.Darks != sequence.Retake:
		return errors.New("a shoot that characterises the camera always takes new darks")
	}
	return nil
}

func (st *Station) planCharts(redo []string, hasPlate bool) ([]sequence.ChartPlan, error) {
	charts := st.Config.Charts
	if len(charts) == 0 {
		charts = []config.Chart{{Name: "colorchecker24", Layout: "colorchecker24"}}
	}
	var plans []sequence.ChartPlan
	for _, c := range charts {
		layout, err := chart.ParseLayout(c.Layout)
		if err = errors.Join(err, CheckName(c.Name)); err != nil {
			return nil, err
		}
		plan := sequence.ChartPlan{Name: c.Name, Layout: c.Layout, Corners: c.Corners, Reference: c.Reference}
		if c.Reference == "" && st.hasRadiometer() {
			if !hasPlate {
				return nil, errors.New("patches are measured against the white plate: give its region with --plate or shoot.plate")
			}
			for i := range layout.Patches() {
				plan.Patches = append(plan.Patches, layout.PatchName(i))
			}
		}
		plans = append(plans, plan)
	}
	for _, item := range redo {
		if !markRedo(plans, item) {
			return nil, fmt.Errorf("%q is not a patch that the radiometer measures: write 7, CHART:7, CHART or all", item)
		}
	}
	return plans, nil
}

// markRedo marks the patches that an item names, and reports whether there are any. A bare number is of the first chart.
func markRedo(plans []sequence.ChartPlan, item string) (found bool) {
	for i := range plans {
		plan := &plans[i]
		for k := range plan.Patches {
			number := strconv.Itoa(k + 1)
			names := []string{"all", plan.Name, plan.Name + ":" + number}
			if i == 0 && item == number || slices.ContainsFunc(names, func(name string) bool { return strings.EqualFold(name, item) }) {
				plan.Redo, found = append(plan.Redo, k+1), true
			}
		}
	}
	return found
}
