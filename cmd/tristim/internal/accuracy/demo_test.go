package accuracy

import (
	"fmt"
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
		got := scoreScene(t, truth, loadXYZ(t, scene.Image), rig.Plate())
		// The filters and the coarse pixels alone leave a mean of up to 1.13, and a 99th percentile of up to 6.9.
		expect.AtMost(t, scene.Name+", mean", got.mean, 1.1)
		expect.AtMost(t, scene.Name+", 99th percentile", got.p99, 8)
		expect.AtMost(t, scene.Name+", mean of the dark pixels", got.darkMean, 0.9)
		expect.Equal(t, scene.Name+" has colours beyond the optimal solid", scene.BeyondOptimal > 0, scene.Name != "reflective")
	}
	edge, shadow := result.Corrections.EdgeChroma, result.Corrections.ShadowLuminance
	expect.Near(t, "true chroma of the edge", edge.Truth, 0, 0.1)
	expect.AtMost(t, "chroma of the edge, after over before", edge.After/edge.Before, 0.1)
	expect.Near(t, "true luminance of the shadow, a grey of 5 %", shadow.Truth, 15, 0.01)
	expect.Near(t, "luminance of the shadow", shadow.After, shadow.Truth, 0.3)
	expect.AtMost(t, "true over uncorrected luminance of the shadow", shadow.Truth/shadow.Before, 0.8)
	page, err := os.ReadFile(result.Report)
	expect.NoError(t, err)
	expect.Equal(t, "says that it is simulated", regexp.MustCompile(`rig is simulated`).Match(page), true)
	expect.Contains(t, string(page), "An edge", "A shadow", fmt.Sprintf("%.2f cd/m²", shadow.Before), "Glare of B")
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
