package sim

import (
	"context"
	"fmt"

	"github.com/tristim/tristim/colorimetry"
)

const (
	spotRadius   = 7     // stage units
	readingNoise = 0.002 // relative standard deviation at each wavelength
)

type radiometer struct{ rig *Rig }

func (m radiometer) Measure(ctx context.Context) (colorimetry.Spectrum, error) {
	if err := ctx.Err(); err != nil {
		return colorimetry.Spectrum{}, fmt.Errorf("simulated radiometer: %w", err)
	}
	r := m.rig
	r.mu.Lock()
	scene, aim, level := r.scene, r.aim, r.lampLevel()
	random := newStream(r.options.Seed, radiometerNoise, r.measurements)
	r.measurements++
	r.mu.Unlock()

	width, height := r.options.Width, r.options.Height
	if !(aim[0] >= -0.5 && aim[0] <= float64(width)-0.5 && aim[1] >= -0.5 && aim[1] <= float64(height)-0.5) {
		return colorimetry.Spectrum{}, fmt.Errorf("simulated radiometer: aimed at %g, %g: aim inside the %dx%d image",
			aim[0], aim[1], width, height)
	}
	radiance, normal := scene.radiance(spot(r.view.toStage(aim)), 1), normalQuantiles()
	for i := range radiance {
		radiance[i] *= level * (1 + readingNoise*float64(normal.draw(&random)))
	}
	return radiance.spectrum(), nil
}

func (radiometer) Close() error { return nil }

// spot returns points, one stage unit apart, that fill the measuring spot.
func spot(centre vec) []vec {
	var samples []vec
	for y := -spotRadius; y <= spotRadius; y++ {
		for x := -spotRadius; x <= spotRadius; x++ {
			if offset := (vec{float64(x), float64(y)}); offset.length() <= spotRadius {
				samples = append(samples, centre.plus(offset))
			}
		}
	}
	return samples
}
