package calibrate

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/tristim/tristim/calibrate/chart"
	"github.com/tristim/tristim/capture"
	"github.com/tristim/tristim/capture/linear"
	"github.com/tristim/tristim/internal/robust"
	"github.com/tristim/tristim/raster"
	"github.com/tristim/tristim/warn"
)

// Limits on the pixels of the white plate.
const (
	maxClippedOnPlate = 0.02
	maxOutsideOnPlate = 0.5
	// A plate gets a serious warning if its pixels' relative spread, or the difference between its quarters, is above
	// unevenPlateSpread. Half that between its quarters gets a caution.
	unevenPlateSpread = 0.1
	// From blackPlateSpread on, it is taken to show only noise.
	blackPlateSpread = 0.5
	// minPlateCounts is the share of the sensor's range that the plate must reach in the longest exposure.
	minPlateCounts = 0.004
	// With fewer than minPlatePixels, or a standard error over maxPlateError, noise or a speck tints the whole image.
	minPlatePixels, maxPlateError = 25, 0.003
)

// whiteReading is what a shoot says of white.
type whiteReading struct {
	light Light
	// response is each filter's to the plate, over the plate's luminance factor. It is nil if the shoot has no plate.
	response []float64
	warnings warn.List
}

// readWhite reads a shoot's light and its plate. fallback is the light of a shoot that neither measures nor names one.
func readWhite(ctx context.Context, shoot *capture.Shoot, channels *linear.Channels, fallback Light) (w whiteReading, err error) {
	w.light, w.warnings, err = readLight(shoot, fallback)
	if err != nil || shoot.WhitePlate == nil {
		return w, err
	}
	reading, warnings, err := readPlate(ctx, shoot, channels)
	if err != nil {
		return w, err
	}
	factor, err := w.light.allowForPlate(shoot)
	if err != nil {
		return w, err
	}
	w.response = floats.ScaleTo(reading, 1/factor, reading)
	w.warnings.Add(warnings...)
	return w, nil
}

// readPlate returns each filter's response to the white plate.
func readPlate(ctx context.Context, shoot *capture.Shoot, channels *linear.Channels) ([]float64, warn.List, error) {
	region := shoot.WhitePlate.Region
	if err := region.Check(channels.Width, channels.Height); err != nil {
		return nil, nil, fmt.Errorf("%s: white_plate: %w", shoot.Path(capture.ManifestName), err)
	}
	img, mask, err := channels.Load(ctx, region)
	if err != nil {
		return nil, nil, err
	}
	right, bottom := float64(img.Width-1), float64(img.Height-1)
	area := [4]raster.Point{{0, 0}, {right, 0}, {right, bottom}, {0, bottom}}
	reading := chart.Sample(img, mask, area)
	if err := checkPlateIsUsable(reading, channels.Report); err != nil {
		return nil, nil, fmt.Errorf("%s: the white plate at %v %w", shoot.Dir, region, err)
	}
	var warnings warn.List
	const quartersText = "the white plate varies by %.0f %% from one quarter to another: " +
		"check that it is evenly lit, and that region %v lies wholly on it"
	worst := floats.MaxIdx(reading.Spread)
	spread := reading.Spread[worst]
	quarters := unevenness(samplePixels(img, mask, area), make([]float64, img.Channels))
	switch {
	case spread > unevenPlateSpread:
		warnings.Add(warn.Serious("plate-uneven", "the white plate varies by %.0f %% through filter %s: check that region %v lies wholly on it",
			100*spread, channels.Filters[worst], region))
	case quarters > unevenPlateSpread:
		warnings.Add(warn.Serious("plate-uneven", quartersText, 100*quarters, region))
	case reading.Pixels < minPlatePixels || spread > maxPlateError*math.Sqrt(float64(reading.Pixels)):
		warnings.Add(warn.Serious("plate-tiny", "the white plate's region %v has only %d pixels, whose noise tints the whole image: "+
			"give a larger one", region, reading.Pixels))
	case hasBrighterEdge(img, mask, reading):
		warnings.Add(warn.Serious("plate-uneven", "the white plate has an edge, beyond which it is brighter: "+
			"check that no shadow falls on it, and that region %v lies wholly on it", region))
	case quarters > unevenPlateSpread/2:
		warnings.Add(warn.Caution("plate-uneven", quartersText, 100*quarters, region))
	}
	return reading.Values, warnings, nil
}

// hasBrighterEdge reports whether a strip of the plate is clearly brighter than both its reading and a strip nearby.
// The reading passes over such a strip as outliers, though it is the rest that lies in shadow.
func hasBrighterEdge(img *raster.Image, mask *raster.Mask, reading chart.Reading) bool {
	const strips, minExcess, minErrors = 10, 0.04, 5
	var levels [2][strips][]float64
	for y := 0; y < img.Height; y += 1 + img.Height/100 {
		for x := 0; x < img.Width; x += 1 + img.Width/100 {
			var level float64
			for c, v := range img.Pixel(x, y) {
				level += float64(v) / reading.Values[c] / float64(img.Channels)
			}
			if mask.At(x, y) == 0 {
				column, row := &levels[0][x*strips/img.Width], &levels[1][y*strips/img.Height]
				*column = append(*column, level)
				*row = append(*row, level)
			}
		}
	}
	limit := max(minExcess, minErrors*slices.Max(reading.Spread)/math.Sqrt(float64(reading.Pixels)/strips))
	for _, profile := range levels {
		var medians []float64
		for _, strip := range profile {
			if strip != nil {
				medians = append(medians, robust.Median(strip))
			}
		}
		for i, median := range medians {
			nearby := medians[max(i-2, 0):min(i+3, len(medians))]
			if median > max(1, slices.Min(nearby))+limit {
				return true
			}
		}
	}
	return false
}

func checkPlateIsUsable(reading chart.Reading, report linear.Report) error {
	switch {
	case reading.Clipped > maxClippedOnPlate:
		return fmt.Errorf("is clipped in %.0f %% of its pixels: shoot again with a shorter exposure", 100*reading.Clipped)
	case reading.Outside > maxOutsideOnPlate:
		return fmt.Errorf("is out of frame for some filter in %.0f %% of its pixels: choose a region further in", 100*reading.Outside)
	}
	for i, filter := range report.Filters {
		counts := reading.Values[i] * filter.Exposures[len(filter.Exposures)-1]
		if counts <= minPlateCounts*report.Saturation || reading.Spread[i] >= blackPlateSpread {
			return fmt.Errorf("is black or not uniform through filter %s (%.3g counts, spread %.0f %%): "+
				"check the region, the lamp and the lens cap", filter.Name, counts, 100*reading.Spread[i])
		}
	}
	return nil
}

// darkPlate warns of a plate that is darker through every filter than one of the patches.
func darkPlate(plate []float64, patches []Patch) warn.List {
	const maxOverPlate = 1.08
	var brightest Patch
	highest := maxOverPlate
	for _, p := range patches {
		if plate == nil || p.Response == nil {
			continue
		}
		ratio := slices.Min(floats.DivTo(make([]float64, len(plate)), p.Response, plate))
		if ratio > highest {
			brightest, highest = p, ratio
		}
	}
	if highest == maxOverPlate {
		return nil
	}
	return warn.List{warn.Serious("plate-dark", "the white plate is darker than the chart, whose patch %d (%s) is %.3g times as bright: "+
		"check that its region is on the plate and out of shadow, or give white_plate.reflectance", brightest.Number, brightest.Name, highest)}
}

// colouredPlate warns of a plate that is not of its stated colour under a fit to the patches alone.
func colouredPlate(m *Measurement) warn.List {
	const maxTint = 3 // in CIELAB
	if m.Plate == nil {
		return nil
	}
	charts := *m
	charts.Plate = nil
	fit, _ := fitRobustly(&charts)
	if fit == nil {
		return nil
	}
	want := m.Light.plateColour()
	seen := fit.seen(m.Plate).WithY(want[1]).Lab(want)
	// A fit that is poor at the patches is as poor at the plate.
	const minMisfits = 3
	tint := seen.LCh()[1]
	if !(tint > max(maxTint, minMisfits*fit.medianMisfit())) {
		return nil
	}
	return warn.List{warn.Serious("plate-coloured", "the white plate is coloured beside the chart's greys (a* %+.1f, b* %+.1f): "+
		"check that its region is on the plate and under the same light, or give its spectrum as white_plate.reflectance", seen[1], seen[2])}
}
