package calibrate

import (
	"context"
	"fmt"

	"github.com/tristim/tristim/calibrate/chart"
	"github.com/tristim/tristim/capture"
	"github.com/tristim/tristim/capture/linear"
	"github.com/tristim/tristim/raster"
	"github.com/tristim/tristim/warn"
)

// Limits on the pixels of the white plate.
const (
	maxClippedOnPlate = 0.02
	maxOutsideOnPlate = 0.5
	// A plate whose relative spread is above unevenPlateSpread gets a warning.
	unevenPlateSpread = 0.1
	// From blackPlateSpread on, it is taken to show only noise.
	blackPlateSpread = 0.5
	// minPlateCounts is the share of the sensor's range that the plate must reach in the longest exposure.
	minPlateCounts = 0.004
)

// readPlate returns each filter's response to the white plate, or nil if the shoot has none.
func readPlate(ctx context.Context, shoot *capture.Shoot, channels *linear.Channels) (response []float64, warnings warn.List, err error) {
	if shoot.WhitePlate == nil {
		return nil, nil, nil
	}
	region := shoot.WhitePlate.Region
	fail := func(err error) ([]float64, warn.List, error) {
		return nil, nil, fmt.Errorf("%s: the white plate at %v %w", shoot.Dir, region, err)
	}
	if err := region.Check(channels.Width, channels.Height); err != nil {
		return nil, nil, fmt.Errorf("%s: white_plate: %w", shoot.Path(capture.ManifestName), err)
	}
	img, mask, err := channels.Load(ctx, region)
	if err != nil {
		return nil, nil, err
	}
	right, bottom := float64(img.Width-1), float64(img.Height-1)
	reading := chart.Sample(img, mask, [4]raster.Point{{0, 0}, {right, 0}, {right, bottom}, {0, bottom}})
	switch {
	case reading.Clipped > maxClippedOnPlate:
		return fail(fmt.Errorf("is clipped in %.0f %% of its pixels: shoot again with a shorter exposure", 100*reading.Clipped))
	case reading.Outside > maxOutsideOnPlate:
		return fail(fmt.Errorf("is out of frame for some filter in %.0f %% of its pixels: choose a region further in", 100*reading.Outside))
	}
	for i, filter := range channels.Report.Filters {
		counts := reading.Values[i] * filter.Exposures[len(filter.Exposures)-1]
		if counts <= minPlateCounts*channels.Report.Saturation || reading.Spread[i] >= blackPlateSpread {
			return fail(fmt.Errorf("is black or not uniform through filter %s (%.3g counts, spread %.0f %%): "+
				"check the region, the lamp and the lens cap",
				filter.Name, counts, 100*reading.Spread[i]))
		}
		if reading.Spread[i] > unevenPlateSpread && warnings == nil {
			warnings.Add(warn.Serious("plate-uneven", "the white plate varies by %.0f %% through filter %s: check that region %v lies wholly on it",
				100*reading.Spread[i], filter.Name, region))
		}
	}
	return reading.Values, warnings, nil
}
