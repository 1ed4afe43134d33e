package accuracy

import (
	"context"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/tristim/tristim/capture/sequence"
	"github.com/tristim/tristim/cmd/tristim/internal/config"
	"github.com/tristim/tristim/cmd/tristim/internal/ops/calibrateop"
	"github.com/tristim/tristim/cmd/tristim/internal/station"
	"github.com/tristim/tristim/devices/sim"
	"github.com/tristim/tristim/devices/sim/simserial"
	"github.com/tristim/tristim/internal/expect"
	"github.com/tristim/tristim/internal/testenv"
	"github.com/tristim/tristim/internal/testenv/inditest"
	"github.com/tristim/tristim/raster"
)

// openStation loads settings as a lab's own, so the station takes its rig for a real one.
func openStation(t *testing.T, dir, settings string) *station.Station {
	path := filepath.Join(dir, config.FileName)
	expect.NoError(t, os.WriteFile(path, []byte("version: 1\ndata: data\n"+settings), 0o666))
	loaded, err := config.Load(path, nil)
	expect.NoError(t, err)
	st, err := station.Open(loaded, nil)
	expect.NoError(t, err)
	t.Cleanup(func() { expect.NoError(t, st.Close()) })
	return st
}

func shootAndProcess(ctx context.Context, t *testing.T, st *station.Station, request station.ShootRequest) *station.ShootResult {
	t.Helper()
	result, err := st.Shoot(ctx, request)
	expect.NoError(t, err)
	expect.NoError(t, st.Process(ctx, result, calibrateop.Request{}, station.AcceptUnlessWorse))
	return result
}

func asJSON[T raster.Region | []raster.Point](t *testing.T, numbers T) []byte {
	text, err := json.Marshal(numbers)
	expect.NoError(t, err)
	return text
}

// hands do at the simulated rig what a shoot asks of its operator.
type hands struct {
	rig   *sim.Rig
	scene string
}

func (*hands) Progress(sequence.Progress) {}

func (h *hands) Ask(_ context.Context, request sequence.Request) (sequence.Answer, error) {
	h.rig.Cap(request.Action == sequence.CapLens)
	switch plate := h.rig.Plate(); request.Action {
	case sequence.ShowFlat:
		return sequence.Continue, h.rig.Show("flat")
	case sequence.AimAtPatch:
		h.rig.Aim(h.rig.Charts()[request.Chart-1].Centres[request.Patch-1])
	default:
		h.rig.Aim(raster.Point{float64(plate[0] + plate[2]/2), float64(plate[1] + plate[3]/2)})
	}
	return sequence.Continue, h.rig.Show(h.scene)
}

// The limits are those of the demo.
func TestAWholeShootThroughINDI(t *testing.T) {
	testenv.Program(t, "indiserver")
	t.Parallel()
	if !testenv.Confined(t) {
		return
	}
	rig, err := sim.New(sim.Options{Width: 400, Height: 300, Luminance: 150})
	expect.NoError(t, err)
	ifw, err := simserial.NewWheel("ifw", rig.Wheel())
	expect.NoError(t, err)
	jeti, err := simserial.NewRadiometer("jeti", rig.Radiometer())
	expect.NoError(t, err)
	inditest.Serve(t, "indi_simulator_ccd", "indi_optec_wheel")
	frames := inditest.NewFrames(t)
	relay := inditest.Relay(t, func(exposure time.Duration) error {
		frame, err := rig.Camera().Capture(t.Context(), exposure)
		if err != nil {
			return err
		}
		return frames.Put(frame.Width, frame.Height, frame.Pix)
	})
	st := openStation(t, t.TempDir(), fmt.Sprintf(`
camera: {driver: indi, port: %q, saturation: 16383, set: [%s]}
wheel: {driver: indi, port: %q, device: Optec IFW, set: [DEVICE_PORT.PORT=%s]}
radiometer: {driver: jeti, port: %s}
filters: [R, G, B]
shoot: {plate: %s, correction_average: 4, max_exposure: 600ms, dark_exposure: 300ms}
charts: [{name: checker, layout: colorchecker24}, {name: chips, layout: 5x8, corners: %s}]`,
		relay, strings.Join(frames.Settings(), ", "), inditest.Address, testenv.Terminal(t, ifw.Serve), testenv.Terminal(t, jeti.Serve),
		asJSON(t, rig.Plate()), asJSON(t, rig.Charts()[1].Corners)))

	operator := &hands{rig: rig, scene: "charts"}
	ctx := station.WithOperator(t.Context(), operator)
	charts := shootAndProcess(ctx, t, st, station.ShootRequest{Name: "charts", Charts: true})
	expect.AtMost(t, "mean error of the patches", charts.Calibration.DeltaE76.Mean, 1)
	operator.scene = "reflective"
	scene := shootAndProcess(ctx, t, st, station.ShootRequest{Name: "scene"})
	truth, err := rig.Truth(t.Context())
	expect.NoError(t, err)
	mean, _ := score(truth, loadXYZ(t, scene.Image.File), rig.Plate())
	expect.AtMost(t, "mean error of the scene", mean, 1.2)
}
