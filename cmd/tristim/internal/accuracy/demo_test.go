package accuracy

import (
	"os"
	"regexp"
	"testing"

	"github.com/tristim/tristim/cmd/tristim/internal/demo"
	"github.com/tristim/tristim/devices/sim"
	"github.com/tristim/tristim/internal/expect"
)

func TestDemoRecoversTheSimulatedScenes(t *testing.T) {
	result, err := demo.Run(t.Context(), demo.Request{Dir: t.TempDir(), Size: [2]int{400, 300}}, func(string) {})
	expect.NoError(t, err)
	expect.AtMost(t, "mean error of the patches", result.Calibration.DeltaE76.Mean, 1)
	rig, err := sim.New(sim.Options{Width: 400, Height: 300})
	expect.NoError(t, err)
	expect.Equal(t, "scenes", len(result.Scenes), 3)
	for _, scene := range result.Scenes {
		expect.NoError(t, rig.Show(scene.Name))
		truth, err := rig.Truth(t.Context())
		expect.NoError(t, err)
		mean, _ := score(truth, loadXYZ(t, scene.Image), rig.Plate())
		expect.AtMost(t, scene.Name, mean, 1.2)
		expect.Equal(t, scene.Name+" has colours beyond the optimal solid", scene.BeyondOptimal > 0, scene.Name != "reflective")
	}
	page, err := os.ReadFile(result.Report)
	expect.NoError(t, err)
	expect.Equal(t, "says that it is simulated", regexp.MustCompile(`rig is simulated`).Match(page), true)
	for _, link := range regexp.MustCompile(`(?:src|href)="(.{5})`).FindAllSubmatch(page, -1) {
		expect.Equal(t, "start of a link", string(link[1]), "data:")
	}
}

func BenchmarkDemo(b *testing.B) {
	for b.Loop() {
		_, err := demo.Run(b.Context(), demo.Request{Dir: b.TempDir()}, func(string) {})
		expect.NoError(b, err)
	}
}
