// Package sim is a simulated rig: a lamp, a scene, a filter wheel, a monochrome camera and a spectroradiometer.
//
// Light is followed by wavelength, from 380 to 780 nm, through scene, filter and sensor. The camera has the faults that
// a shoot must correct: black offset, dark current, hot pixels, shot and read noise, uneven pixel response, clipping,
// vignetting, shutter error, and a shift, scale and rotation for each filter. Distortion, defocus, glare and a
// sagging response are [Faults] that can be switched on. It models no particular product.
//
// Nothing sleeps. The same options and the same sequence of calls give the same results on any number of cores.
package sim

import (
	"context"
	"fmt"
	"math"
	"strings"
	"sync"

	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/devices"
	"github.com/tristim/tristim/raster"
)

// Rig is a set of simulated instruments that look at one scene. It is safe for concurrent use.
// Its devices hold nothing that needs releasing, and stay usable after Close.
type Rig struct {
	options Options
	lamp    curve        // radiance of the plate before any drift
	view    view         // the first filter's geometry
	hot     [][]hotPixel // by row

	mu           sync.Mutex
	scene        *scene
	slot         int
	moves        uint64 // of the wheel
	capped       bool
	aim          raster.Point
	frames       uint64
	measurements uint64
}

// New returns a rig that shows the charts, with the lens open, the wheel in slot 1 and the radiometer on the plate.
func New(options Options) (*Rig, error) {
	options = options.withDefaults()
	if err := options.check(); err != nil {
		return nil, fmt.Errorf("simulated rig: %w", err)
	}
	lamp, err := newLamp(options.Light, options.Luminance)
	if err != nil {
		return nil, fmt.Errorf("simulated rig: %w", err)
	}
	view := newView(options.Width, options.Height, displacement{})
	return &Rig{
		options: options,
		lamp:    lamp,
		view:    view,
		hot:     newHotPixels(options),
		scene:   newScene(stagings[0], lamp),
		slot:    1,
		aim:     view.toImage(plateCentre),
	}, nil
}

// Camera returns the rig's 14-bit camera. At the default luminance, 50 ms exposes the plate well through any filter.
func (r *Rig) Camera() devices.Camera { return camera{r} }

// Wheel returns the rig's wheel of six slots. The first hold the Filters and the others are open.
func (r *Rig) Wheel() devices.Wheel { return wheel{r} }

// Radiometer returns the rig's spectroradiometer, which reads 380 to 780 nm in steps of 1 nm.
func (r *Rig) Radiometer() devices.Radiometer { return radiometer{r} }

// Filters returns the names of the filters in the order of their slots: R, G, B.
func (r *Rig) Filters() []string {
	names := make([]string, len(filters))
	for i, f := range filters {
		names[i] = f.name
	}
	return names
}

// Sensitivities returns filter x sensor for each of the Filters: the relative response to equal energy at each
// wavelength, all on one scale.
func (r *Rig) Sensitivities() []colorimetry.Spectrum {
	spectra := make([]colorimetry.Spectrum, len(filters))
	for i := range filters {
		spectra[i] = sensitivity(i).spectrum()
	}
	return spectra
}

// Show puts a scene in front of the rig: "charts", "reflective", "fluorescent", "backlit" (up to 3.5 times as bright
// as the plate), "flat" (a uniform diffuser as bright as the plate) or "lamp" (a small lamp in a dark room, without the plate).
func (r *Rig) Show(name string) error {
	s, err := findStaging(name)
	if err != nil {
		return err
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.scene.name != s.name {
		r.scene = newScene(s, r.lamp)
	}
	return nil
}

// CheckScene refuses a name that [Rig.Show] would.
func CheckScene(name string) error {
	_, err := findStaging(name)
	return err
}

func findStaging(name string) (staging, error) {
	var names []string
	for _, s := range stagings {
		if strings.EqualFold(s.name, name) {
			return s, nil
		}
		names = append(names, s.name)
	}
	return staging{}, fmt.Errorf("simulated rig: no scene %q: choose one of %s", name, strings.Join(names, ", "))
}

// Cap puts the camera's lens cap on or takes it off. The radiometer still sees the scene.
func (r *Rig) Cap(on bool) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.capped = on
}

// Aim points the radiometer at a position in the first filter's image. Its spot is a third as wide as a chart's patch.
func (r *Rig) Aim(p raster.Point) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.aim = p
}

// Plate returns a region well inside the white plate, a perfect diffuser that has the same place in every scene.
func (r *Rig) Plate() raster.Region {
	centre := r.view.toImage(plateCentre)
	side := math.Round(0.7 * plateSide / r.view.pixel)
	x, y := math.Round(centre[0]-(side-1)/2), math.Round(centre[1]-(side-1)/2)
	return raster.Region{int(x), int(y), int(side), int(side)}
}

// Truth returns the CIE 1931 XYZ, in cd/m², of the scene on show as it is lit now, in the first filter's geometry.
// It has none of the [Faults].
func (r *Rig) Truth(ctx context.Context) (*raster.Image, error) {
	r.mu.Lock()
	scene, level := r.scene, r.lampLevel()
	r.mu.Unlock()
	return scene.render(ctx, r.view, 3, func(radiance curve) []float32 {
		xyz := colorimetry.CIE1931.Radiance(radiance.scaled(level).spectrum())
		return []float32{float32(xyz[0]), float32(xyz[1]), float32(xyz[2])}
	})
}

// lampLevel is the lamp's output relative to its first. The caller holds r.mu.
func (r *Rig) lampLevel() float64 {
	return min(max(1+r.options.LampDrift*float64(r.frames), 0.5), 2)
}
