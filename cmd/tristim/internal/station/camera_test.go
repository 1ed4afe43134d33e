package station

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tristim/tristim/capture"
	"github.com/tristim/tristim/capture/sequence"
	"github.com/tristim/tristim/cmd/tristim/internal/config"
	"github.com/tristim/tristim/internal/expect"
)

func TestTheKeptCameraServesOnlyShootsLikeItsOwn(t *testing.T) {
	folder := Folder(t.TempDir())
	take := func(request ShootRequest, change func(*config.Config)) *capture.Shoot {
		settings := config.Default()
		settings.Data = string(folder)
		settings.Simulator = config.Simulator{Enabled: true, Size: config.Size{240, 180}, Faults: config.Faults{"glare"}}
		settings.Shoot.Flats = sequence.None
		change(settings)
		st, err := Open(settings, nil)
		expect.NoError(t, err)
		defer st.Close()
		result, err := st.Shoot(t.Context(), request)
		expect.NoError(t, err)
		shoot, err := capture.Open(result.Dir)
		expect.NoError(t, err)
		return shoot
	}
	unchanged := func(*config.Config) {}
	check := func(shoot *capture.Shoot, wantUsed bool, wantCode, wantText string) {
		t.Helper()
		path, remarks, err := folder.cameraFor(shoot)
		expect.NoError(t, err)
		expect.Equal(t, "used", path != "", wantUsed)
		code := ""
		if len(remarks) > 0 {
			code = remarks[0].Code
		}
		expect.Equal(t, "code", code, wantCode)
		expect.Contains(t, strings.Join(remarks.Texts(), ""), wantText)
	}

	same := take(ShootRequest{Name: "same"}, unchanged)
	check(same, false, "", "")
	take(ShootRequest{Name: "lamp", Characterise: true}, unchanged)
	_, err := folder.Characterise(t.Context(), "lamp")
	expect.NoError(t, err)
	_, err = folder.Characterise(t.Context(), "same")
	expect.Error(t, err, "lamp")
	check(same, true, "camera-used", "from shoot lamp")

	swapped := take(ShootRequest{Name: "swapped"}, func(c *config.Config) {
		c.Filters = []sequence.Filter{{Name: "R", Slot: 3}, {Name: "G", Slot: 2}, {Name: "B", Slot: 1}}
	})
	check(swapped, false, "camera-outdated", "{R 3}")

	// Like imported shoots, these have no record of the rig.
	smaller := take(ShootRequest{Name: "smaller"}, func(c *config.Config) { c.Simulator.Size = config.Size{200, 150} })
	for _, shoot := range []*capture.Shoot{same, smaller} {
		expect.NoError(t, os.Remove(filepath.Join(shoot.Dir, originName)))
	}
	check(smaller, false, "camera-outdated", "240x180, not 200x150")
	check(same, true, "camera-unchecked", "does not record")
	same.Frames[len(same.Frames)-1].Filter = "IR"
	check(same, false, "camera-outdated", "its filters were")

	same.Simulated = false
	check(same, false, "", "")
}
