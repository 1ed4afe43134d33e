package pipeline

import (
	"context"
	"math"
	"sync/atomic"

	"github.com/tristim/tristim/calibrate"
	"github.com/tristim/tristim/internal/parallel"
	"github.com/tristim/tristim/raster"
	"github.com/tristim/tristim/warn"
)

// judgeSpectra says how rough a calibration's spectra are, and warns of pixels that no reflecting surface could give.
func judgeSpectra(ctx context.Context, cube raster.Source, calibration *calibrate.Calibration) (warn.List, error) {
	const (
		// Fewer filters than this cannot follow the spectra of ordinary surfaces, and neither does an error above roughRMS.
		ampleFilters, roughRMS = 5, 0.04
		minShare               = 0.002
	)
	var warnings warn.List
	model := calibration.Spectral
	unseen := model.CrossValidated
	if len(calibration.Filters) < ampleFilters || unseen.RMS > roughRMS {
		warnings.Add(warn.Caution("spectra-rough", "spectra from these %d filters are rough: patches that the fit had not seen are off by %.3f in reflectance, "+
			"and by %.1f CIEDE2000 under illuminant A and %.1f under F11", len(calibration.Filters), unseen.RMS, unseen.Lights["A"].Mean, unseen.Lights["F11"].Mean))
	}
	share, err := shareNotReflecting(ctx, cube, model)
	if share > minShare {
		warnings.Add(warn.Caution("not-reflecting", "%.1f %% of the pixels return more light at some wavelength than a white does: they may be fluorescent, "+
			"self-luminous, glossy, or lit more strongly than the plate, and their spectra and relit colours do not hold", 100*share))
	}
	return warnings, err
}

// shareNotReflecting surveys some rows for reflectances that pass 1 by more than the model's error explains.
func shareNotReflecting(ctx context.Context, cube raster.Source, model *calibrate.SpectralModel) (float64, error) {
	const (
		surveyRows = 128
		run        = 4 // pixels that are averaged, against noise
		// Beyond these, in nm, the estimates are mostly extrapolation.
		first, last = 420, 680
	)
	limit := float32(1.05 + 3*model.CrossValidated.RMS)
	shape := cube.Shape()
	rows := min(surveyRows, shape.Height)
	var seen, beyond atomic.Int64
	err := parallel.Bands(ctx, rows, 1, func() parallel.BandFunc {
		row := raster.New(shape.Width, 1, shape.Channels)
		return func(i, _ int) error {
			y := (2*i + 1) * shape.Height / (2 * rows)
			if err := cube.ReadRows(y, y+1, row.Pix); err != nil {
				return err
			}
			for x := 0; x+run <= shape.Width; x += run {
				var highest float32
				for band, nm := range model.Wavelengths {
					var sum float32
					for k := 0; k < run && nm >= first && nm <= last; k++ {
						sum += row.Pixel(x+k, 0)[band]
					}
					highest = max(highest, sum/run)
				}
				if !math.IsNaN(float64(highest)) {
					seen.Add(1)
				}
				if highest > limit {
					beyond.Add(1)
				}
			}
			return nil
		}
	})
	return float64(beyond.Load()) / float64(max(seen.Load(), 1)), err
}
