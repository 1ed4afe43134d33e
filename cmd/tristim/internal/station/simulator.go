package station

import (
	"cmp"
	"context"

	"github.com/tristim/tristim/capture/sequence"
	"github.com/tristim/tristim/cmd/tristim/internal/config"
	"github.com/tristim/tristim/devices/sim"
	"github.com/tristim/tristim/raster"
)

// simulate builds the simulated rig, and fills in the settings that follow from it.
func (st *Station) simulate() (err error) {
	c, s := st.Config, st.Config.Simulator
	if st.faults, err = s.Faults.Parse(); err != nil {
		return err
	}
	st.simulator, err = sim.New(sim.Options{
		Width: s.Size[0], Height: s.Size[1], Seed: s.Seed, Light: s.Light, LampDrift: s.LampDrift, Faults: st.faults,
	})
	if err != nil {
		return err
	}
	c.Camera.Driver = cmp.Or(c.Camera.Driver, "u3v")
	c.Wheel.Driver, c.Wheel.Settle = cmp.Or(c.Wheel.Driver, "fw102c"), cmp.Or(c.Wheel.Settle, -1) // nothing to settle
	c.Radiometer.Driver = cmp.Or(c.Radiometer.Driver, "cs1000")
	c.Shoot.Plate = cmp.Or(c.Shoot.Plate, new(st.simulator.Plate()))
	if len(c.Filters) == 0 {
		for i, name := range st.simulator.Filters() {
			c.Filters = append(c.Filters, sequence.Filter{Name: name, Slot: i + 1})
		}
	}
	charts := st.simulator.Charts()
	c.Charts = []config.Chart{
		{Name: "checker", Layout: charts[0].Layout},
		{Name: "chips", Layout: charts[1].Layout, Corners: charts[1].Corners},
	}
	return nil
}

// shootOperator stands between a shoot and its operator. On the simulated rig it also lends the hands.
type shootOperator struct {
	sequence.Operator
	station *Station
	// asks is false where the simulated rig does without the operator.
	asks  bool
	guide *patchGuide
	// scene and plate are what the simulated rig is to show and measure.
	scene string
	plate *raster.Region
}

func (o shootOperator) Ask(ctx context.Context, request sequence.Request) (answer sequence.Answer, err error) {
	rig := o.station.simulator
	answer = sequence.Continue
	if o.asks {
		last := o.guide.last(request)
		if last != nil && last.Doubt != "" {
			request.Text = last.Doubt + " Redo measures it again. Otherwise: " + request.Text
		}
		answer, err = o.Operator.Ask(context.WithValue(ctx, lastPatchKey{}, last), request)
		o.guide.note(request, answer)
	}
	if rig == nil || err != nil || answer != sequence.Continue {
		return answer, err
	}
	rig.Cap(request.Action == sequence.CapLens)
	switch request.Action {
	case sequence.ShowFlat:
		err = rig.Show("flat")
	case sequence.AimAtPatch:
		rig.Aim(rig.Charts()[request.Chart-1].Centres[request.Patch-1])
	case sequence.ShowScene, sequence.AimAtPlate:
		err = o.stage()
	}
	return answer, err
}

// stage uncaps the simulated lens, shows the scene and aims at the plate.
func (o shootOperator) stage() error {
	rig := o.station.simulator
	rig.Cap(false)
	if p := o.plate; p != nil {
		rig.Aim(raster.Point{float64(p[0] + p[2]/2), float64(p[1] + p[3]/2)})
	}
	return rig.Show(o.scene)
}

// SimulatedScenes lists what the simulated rig can show besides its charts: the paper's three kinds of scene.
func SimulatedScenes() []string { return []string{"reflective", "fluorescent", "backlit"} }
