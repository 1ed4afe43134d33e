package accuracy

import (
	"context"
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"github.com/tristim/tristim/capture/sequence"
	"github.com/tristim/tristim/cmd/tristim/internal/station"
	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/devices/sim"
	"github.com/tristim/tristim/internal/expect"
	"github.com/tristim/tristim/internal/testenv"
	"github.com/tristim/tristim/raster"
)

// The LED bench's picture is a grid of cells: 4 rows of 6 patches, and a column of white plate beside them.
const (
	ledCell   = 24
	ledWidth  = 7 * ledCell
	ledHeight = 4 * ledCell
)

var ledPeaks = []float64{420, 450, 480, 510, 540, 570, 600, 630, 660}

// ledBench is a 12-bit camera that sees patches by the light of whichever LED's brightness file is not 0.
type ledBench struct {
	dir     string
	mu      sync.Mutex
	patches []colorimetry.Spectrum
	capped  bool
	random  *rand.Rand
}

func (b *ledBench) led(peak float64) string { return filepath.Join(b.dir, fmt.Sprint(peak)) }

func (*ledBench) Progress(sequence.Progress) {}

func (b *ledBench) Ask(_ context.Context, request sequence.Request) (sequence.Answer, error) {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.capped = request.Action == sequence.CapLens
	return sequence.Continue, nil
}

// rate returns the counts a second from a surface, under LEDs that are 28 nm wide at half their height.
func (b *ledBench) rate(reflectance func(nm float64) float64) (rate float64) {
	for _, peak := range ledPeaks {
		brightness, _ := os.ReadFile(filepath.Join(b.led(peak), "brightness")) // without one, it is dark
		for nm := 380.0; nm <= 780 && strings.TrimSpace(string(brightness)) == "255" && !b.capped; nm++ {
			rate += 5 * peak * reflectance(nm) * math.Exp(-(nm-peak)*(nm-peak)/(2*12*12))
		}
	}
	return rate
}

// serve answers each line "SECONDS PATH" by writing raw pixels there.
func (b *ledBench) serve(_ context.Context, line io.ReadWriter) error {
	for {
		var seconds float64
		var path string
		if _, err := fmt.Fscanln(line, &seconds, &path); err != nil {
			return err
		}
		fmt.Fprintln(line, os.WriteFile(path, b.expose(seconds), 0o666))
	}
}

func (b *ledBench) expose(seconds float64) (raw []byte) {
	b.mu.Lock()
	defer b.mu.Unlock()
	var rates []float64
	for _, patch := range b.patches {
		rates = append(rates, b.rate(patch.At))
	}
	plate := b.rate(func(float64) float64 { return 1 })
	for i := range ledWidth * ledHeight {
		signal := plate * seconds
		if column := i % ledWidth / ledCell; column < 6 {
			signal = rates[i/ledWidth/ledCell*6+column] * seconds
		}
		count := 64 + signal + math.Sqrt(4+signal/4)*b.random.NormFloat64()
		raw = binary.LittleEndian.AppendUint16(raw, uint16(min(math.Round(count), 4095)))
	}
	return raw
}

// chipReflectances returns those of 24 of the simulated rig's saturated chips, which no calibration here has seen.
func chipReflectances(t *testing.T) (chips []colorimetry.Spectrum) {
	rig, err := sim.New(sim.Options{Light: "E"})
	expect.NoError(t, err)
	plate, err := rig.Radiometer().Measure(t.Context())
	expect.NoError(t, err)
	for i := range 24 {
		rig.Aim(rig.Charts()[1].Centres[i*40/24])
		chip, err := rig.Radiometer().Measure(t.Context())
		expect.NoError(t, err)
		chips = append(chips, colorimetry.Tabulate(chip.Wavelengths, func(nm float64) float64 { return chip.At(nm) / plate.At(nm) }))
	}
	return chips
}

// An LED rig is calibrated on a chart's reflectances, for a light that it has never had. The example scripts drive it.
func TestLEDsInPlaceOfFilters(t *testing.T) {
	t.Parallel()
	_, checker := colorimetry.ColorChecker()
	bench := &ledBench{dir: t.TempDir(), patches: checker, random: rand.New(rand.NewPCG(1, 2))}
	var leds, names []string
	for _, peak := range ledPeaks {
		expect.NoError(t, os.Mkdir(bench.led(peak), 0o777))
		expect.NoError(t, os.WriteFile(filepath.Join(bench.led(peak), "max_brightness"), []byte("255\n"), 0o666))
		leds = append(leds, bench.led(peak))
		names = append(names, fmt.Sprintf(`"%g"`, peak))
	}
	grab := fmt.Sprintf("#!/bin/sh\necho $1 $PWD/raw >%s; read -r written <%[1]s; cat raw\n", testenv.Terminal(t, bench.serve))
	expect.NoError(t, os.WriteFile(filepath.Join(bench.dir, "grab"), []byte(grab), 0o777))
	examples, err := filepath.Abs("../../../../configs/commands")
	expect.NoError(t, err)
	st := openStation(t, bench.dir, fmt.Sprintf(`
camera: {driver: command, saturation: 4095, command: [%s/raw-camera.sh, "%d", "%d", "{output}.pgm", ./grab, "{exposure}"]}
wheel: {driver: command, lamps: true, command: [%[1]s/leds.sh, "{slot}", %[4]s], close_command: [%[1]s/leds.sh, "0", %[4]s]}
radiometer: {driver: command, command: ["false", "{output}"]}
filters: [%[5]s]
shoot: {plate: [148, 20, 16, 56], illuminant: D50, flats: none, correction_average: 2, brackets: false}
charts: [{name: checker, layout: colorchecker24, corners: [[11.5, 11.5], [131.5, 11.5], [131.5, 83.5], [11.5, 83.5]]}]`,
		examples, ledWidth, ledHeight, strings.Join(leds, ", "), strings.Join(names, ", ")))
	ctx := station.WithOperator(t.Context(), bench)
	shootAndProcess(ctx, t, st, station.ShootRequest{Name: "chart", Charts: true})

	chips := chipReflectances(t)
	bench.mu.Lock()
	bench.patches = chips
	bench.mu.Unlock()
	scene := shootAndProcess(ctx, t, st, station.ShootRequest{Name: "chips"})
	t.Log(scene.Warnings)
	img := loadXYZ(t, scene.Image.File)
	light, err := colorimetry.Illuminant("D50")
	expect.NoError(t, err)
	under := func(reflectance func(float64) float64) colorimetry.XYZ {
		lit := colorimetry.Tabulate(colorimetry.Grid(380, 780, 1), func(nm float64) float64 { return light.At(nm) * reflectance(nm) })
		return colorimetry.CIE1931.Radiance(lit)
	}
	white := under(func(float64) float64 { return 1 })
	var mean float64
	for i, chip := range chips {
		got := meanOf(img, raster.Region{i%6*ledCell + 6, i/6*ledCell + 6, 12, 12})
		// The image is relative: a perfect white has Y = 100.
		mean += colorimetry.DeltaE00(under(chip.At).Lab(white), got.Lab(white.Scale(100/white[1]))) / float64(len(chips))
	}
	expect.AtMost(t, "mean CIEDE2000 of the chips under D50", mean, 1)
}
