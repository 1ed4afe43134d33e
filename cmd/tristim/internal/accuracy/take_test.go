package accuracy

import (
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/tristim/tristim/capture"
	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/devices/sim"
	"github.com/tristim/tristim/internal/expect"
	"github.com/tristim/tristim/raster/tiff"
)

const takeWidth, takeHeight, takeSaturation = 256, 192, 16383

// take is a small simulated shoot in memory, so that a mishap can befall it before it is written.
type take struct {
	capture.Manifest
	// signals are the counts above black of each of the manifest's frames.
	signals [][]float32
	// files are the shoot's other files, by name.
	files map[string]string
	black float32
	// radiance is the plate's.
	radiance colorimetry.Spectrum
	// sensitivities are the filters', by name.
	sensitivities map[string]colorimetry.Spectrum
}

// session is a chart shoot and a scene on one rig.
type session struct {
	chart, scene *take
	correctLight bool
	// mayPass is set by a mishap that docs/warnings.md lists as not always detected. If it is missed, that is counted but fails no test.
	mayPass bool
}

// newSession draws a rig, its light and a scene. A quarter of the rigs have no radiometer, and a third have distortion.
func newSession(t *testing.T, random *rand.Rand) session {
	options := sim.Options{
		Width: takeWidth, Height: takeHeight, Seed: random.Uint64(),
		Light: pick(random, "D50", "D55", "D65", "A"), Luminance: logUniform(random, 80, 1500),
	}
	options.Faults.Distortion = random.IntN(3) == 0
	rig, err := sim.New(options)
	expect.NoError(t, err)
	measured := random.IntN(4) > 0
	exposures := meterPlate(t, rig, options.Luminance)
	corrections := takeCorrections(t, rig, exposures)
	shoot := func(scene string) *take {
		expect.NoError(t, rig.Show(scene))
		k := corrections.clone()
		k.radiance, err = rig.Radiometer().Measure(t.Context())
		expect.NoError(t, err)
		k.WhitePlate = &capture.WhitePlate{Region: rig.Plate()}
		k.Illuminant = options.Light
		if measured {
			k.WhitePlate.Spectrum = "white.csv"
			k.writePlate("nm,plate [W/(sr m2 nm)]", func(float64) float64 { return 1 })
		}
		for i, filter := range rig.Filters() {
			expect.NoError(t, rig.Wheel().Move(t.Context(), i+1))
			k.capture(t, rig, capture.Frame{Kind: capture.Light, Filter: filter, Exposure: exposures[i]}, 1)
			if scene == "backlit" {
				k.capture(t, rig, capture.Frame{Kind: capture.Light, Filter: filter, Exposure: exposures[i] / 4}, 1)
			}
		}
		return k
	}
	s := session{chart: shoot("charts"), scene: shoot(pick(random, "reflective", "fluorescent", "backlit"))}
	s.chart.Charts = []capture.Chart{{Layout: "colorchecker24", Corners: rig.Charts()[0].Corners}}
	return s
}

const plateLevel = 0.6 * takeSaturation

// meterPlate returns the exposure that brings the plate to about plateLevel through each filter.
func meterPlate(t *testing.T, rig *sim.Rig, luminance float64) (exposures []capture.Seconds) {
	const usualBlack = 200
	guess := capture.Seconds(5 / luminance)
	plate := rig.Plate()
	for i := range rig.Filters() {
		expect.NoError(t, rig.Wheel().Move(t.Context(), i+1))
		frame, err := rig.Camera().Capture(t.Context(), guess.Duration())
		expect.NoError(t, err)
		count := float64(frame.Pix[(plate[1]+plate[3]/2)*takeWidth+plate[0]+plate[2]/2])
		exposures = append(exposures, guess*capture.Seconds(plateLevel/(count-usualBlack)))
	}
	return exposures
}

func takeCorrections(t *testing.T, rig *sim.Rig, exposures []capture.Seconds) *take {
	const averaged = 2
	k := &take{Manifest: capture.Manifest{Saturation: takeSaturation, Simulated: true}, files: map[string]string{}}
	rig.Cap(true)
	dark, err := rig.Camera().Capture(t.Context(), time.Millisecond)
	expect.NoError(t, err)
	k.black = float32(slices.Sorted(slices.Values(dark.Pix))[len(dark.Pix)/2])
	k.capture(t, rig, capture.Frame{Kind: capture.Dark, Exposure: 0.001}, averaged)
	k.capture(t, rig, capture.Frame{Kind: capture.Dark, Exposure: slices.Max(exposures)}, averaged)
	rig.Cap(false)
	expect.NoError(t, rig.Show("flat"))
	k.sensitivities = map[string]colorimetry.Spectrum{}
	for i, filter := range rig.Filters() {
		expect.NoError(t, rig.Wheel().Move(t.Context(), i+1))
		k.capture(t, rig, capture.Frame{Kind: capture.Flat, Filter: filter, Exposure: exposures[i]}, averaged)
		k.sensitivities[filter] = rig.Sensitivities()[i]
	}
	return k
}

// capture adds the mean of some frames.
func (k *take) capture(t *testing.T, rig *sim.Rig, entry capture.Frame, frames int) {
	signal := make([]float32, takeWidth*takeHeight)
	for range frames {
		frame, err := rig.Camera().Capture(t.Context(), entry.Exposure.Duration())
		expect.NoError(t, err)
		for i, count := range frame.Pix {
			signal[i] += (float32(count) - k.black) / float32(frames)
		}
	}
	k.add(entry, signal)
}

func (k *take) add(entry capture.Frame, signal []float32) {
	entry.File = fmt.Sprint(len(k.Frames), ".tif")
	k.Frames = append(k.Frames, entry)
	k.signals = append(k.signals, signal)
}

// clone shares the signals, which [take.retouch] replaces and never changes.
func (k *take) clone() *take {
	c := *k
	c.Frames = slices.Clone(k.Frames)
	c.signals = slices.Clone(k.signals)
	c.Charts = slices.Clone(k.Charts)
	c.files = maps.Clone(k.files)
	if k.WhitePlate != nil {
		c.WhitePlate = new(*k.WhitePlate)
	}
	return &c
}

// retouching gives a pixel's new signal from its place and its old one.
type retouching func(x, y int, signal float64) float64

// retouch changes each frame of a kind by what choose returns for it, unless that is nil. A clipped pixel stays clipped.
func (k *take) retouch(kind capture.FrameKind, choose func(capture.Frame) retouching) {
	for n, entry := range k.Frames {
		if entry.Kind != kind {
			continue
		}
		change := choose(entry)
		if change == nil {
			continue
		}
		signal := slices.Clone(k.signals[n])
		for i, v := range signal {
			if v+k.black < takeSaturation {
				signal[i] = float32(change(i%takeWidth, i/takeWidth, float64(v)))
			}
		}
		k.signals[n] = signal
	}
}

// always chooses the same change for every frame.
func always(change retouching) func(capture.Frame) retouching {
	return func(capture.Frame) retouching { return change }
}

func times(factor float64) retouching {
	return func(_, _ int, signal float64) float64 { return factor * signal }
}

// writePlate replaces the plate's file, if it was measured, with its radiance times a factor.
func (k *take) writePlate(heading string, factor func(nm float64) float64) {
	text := []string{heading}
	for _, nm := range colorimetry.Grid(380, 780, 5) {
		text = append(text, fmt.Sprintf("%g,%.7g", nm, factor(nm)*k.radiance.At(nm)))
	}
	k.files["white.csv"] = strings.Join(text, "\n") + "\n"
}

func (k *take) write(t *testing.T) (dir string) {
	shoot := &capture.Shoot{Dir: t.TempDir(), Manifest: k.Manifest}
	pix := make([]uint16, takeWidth*takeHeight)
	for n, entry := range k.Frames {
		for i, v := range k.signals[n] {
			pix[i] = uint16(min(max(v+k.black+0.5, 0), takeSaturation))
		}
		expect.NoError(t, tiff.WriteGrey16(shoot.Path(entry.File), takeWidth, takeHeight, pix))
	}
	for name, text := range k.files {
		expect.NoError(t, os.WriteFile(shoot.Path(name), []byte(text), 0o666))
	}
	expect.NoError(t, shoot.Save())
	return shoot.Dir
}

func pick[T any](random *rand.Rand, choices ...T) T { return choices[random.IntN(len(choices))] }

// logUniform draws small, middling and large sizes equally often.
func logUniform(random *rand.Rand, low, high float64) float64 {
	return low * math.Pow(high/low, random.Float64())
}
