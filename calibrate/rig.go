package calibrate

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/tristim/tristim/capture/linear"
	"github.com/tristim/tristim/raster"
	"github.com/tristim/tristim/warn"
)

// rigComparison sets a shoot's signature and plate beside its calibration's.
type rigComparison struct {
	*Calibration
	now *linear.Signature
	// filters are the shoot's, and plate its responses or nil, both in the calibration's order.
	filters []linear.FilterSignature
	plate   []float64
	light   Light
	// gain is the shoot's over the calibration's, or 0 if that is not known.
	gain float64
}

// compareRig allows in a balance for a shoot at another gain, and adds the warnings that its signature gives cause for.
// plate is in the shoot's order, and overview may be nil.
func (c *Calibration) compareRig(b *Balance, now *linear.Signature, plate []float64, overview *raster.Image) error {
	if now == nil {
		return nil
	}
	r := rigComparison{Calibration: c, now: now, light: b.Light, gain: 1}
	for _, i := range b.Order {
		r.filters = append(r.filters, now.Filters[i])
	}
	var gainErr error
	if c.Signature != nil {
		r.gain, gainErr = now.Gain.Over(c.Signature.Gain)
	}
	switch {
	case plate != nil:
		r.plate = reorder(plate, b.Order)
	case gainErr != nil:
		return fmt.Errorf("the shoot and its calibration: %w: give both a gain with its unit, or put a white plate in the shoot", gainErr)
	default:
		floats.Scale(1/r.gain, b.Gains)
	}
	if gainErr != nil {
		b.warn(warn.Note("gain-from-plate", "the shoot and its calibration: %v, so the white plate alone allows for it", gainErr))
	}
	if c.Signature != nil && c.Signature.Width == now.Width && c.Signature.Height == now.Height {
		b.warnOfCause(r.swappedFilters())
		b.warn(slices.Concat(r.lightInDarks(), r.otherFlats())...)
	} else {
		b.warn(r.otherSensitivity()...)
	}
	b.warnOfCause(r.missingBlack())
	if plate != nil && overview != nil {
		b.warn(r.checkScene(overview, plate)...)
	}
	return nil
}

// plateRatio returns how many times the calibration's counts the plate gives at equal gain, or 0 if that is not known.
func (r rigComparison) plateRatio() float64 {
	if r.plate == nil || r.Plate == nil || r.Unscaled || r.gain == 0 || !r.now.Timed || r.Signature != nil && !r.Signature.Timed {
		return 0
	}
	return stat.GeometricMean(floats.DivTo(make([]float64, len(r.plate)), r.plate, r.Plate), nil) / r.gain
}

// sensitivity is [rigComparison.plateRatio] for equal luminance. It is 1 if that is not known.
func (r rigComparison) sensitivity() float64 {
	ratio := r.plateRatio()
	if ratio == 0 || !r.light.Absolute || !r.Light.Absolute || !r.light.sameColour(r.Light) {
		return 1
	}
	return ratio * r.Light.White[1] / r.light.White[1]
}

func (r rigComparison) otherSensitivity() warn.List {
	// Shutters, glare and a radiometer's repeatability explain a few percent.
	const maxChange = 1.06
	sensitivity := r.sensitivity()
	if max(sensitivity, 1/sensitivity) <= maxChange {
		return nil
	}
	return warn.List{warn.Serious("sensitivity-changed", "for its measured luminance, the white plate gives %.3g times the counts that it did "+
		"at calibration: check its region, its measurement and the exposures; if the aperture, lens or gain has changed, "+
		"take new flats and recalibrate", sensitivity)}
}

// otherFlats warns of flats that differ from the calibration's, or else of a sensitivity that does: the flats are then stale.
func (r rigComparison) otherFlats() warn.List {
	// The limits are root mean squares over the frame, of the flats' ratio and of its difference between filters.
	const maxShading, maxTint = 0.035, 0.01
	var shading, tint float64
	var first []float64
	for i, then := range r.Signature.Filters {
		if then.Flat == nil {
			continue
		}
		flat := r.filters[i].Flat
		if flat == nil {
			flat = slices.Repeat([]float64{1}, len(then.Flat))
		}
		changes := make([]float64, len(then.Flat))
		for k := range min(len(flat), len(changes)) {
			const unlit = 0.1
			changes[k] = math.Log(max(flat[k], unlit) / max(then.Flat[k], unlit))
		}
		if len(first) != len(changes) {
			first = changes
		}
		root := math.Sqrt(float64(len(changes)))
		shading = max(shading, floats.Norm(changes, 2)/root)
		tint = max(tint, floats.Distance(changes, first, 2)/root)
	}
	// An aperture is changed by at least half a stop, and changes the flats for a good reason.
	const halfStop, widestRange = 1.4, 100
	change := max(r.sensitivity(), 1/r.sensitivity())
	switch {
	case shading <= maxShading && tint <= maxTint:
		return r.otherSensitivity()
	case r.filters[0].Flat == nil:
		return append(r.otherSensitivity(), warn.Serious("flat-missing",
			"the shoot has no flats, though its calibration's show that the lens needs them (by %.0f %%): add flats", 100*shading))
	case change > widestRange:
		return r.otherSensitivity()
	case change > halfStop:
		return warn.List{warn.Caution("optics-changed",
			"the flats and the sensitivity both differ from the calibration's, as with another aperture or lens: verify the calibration")}
	}
	return warn.List{warn.Serious("flat-differs", "the flats differ from the calibration's by %.1f %%, and by %.1f %% in colour, "+
		"so one set is stale or unevenly lit: take new flats, and recalibrate if the optics have changed", 100*shading, 100*tint)}
}

// missingBlack warns of a shoot from which nothing is subtracted, though the calibration's frames had an offset.
func (r rigComparison) missingBlack() warn.List {
	const maxShare = 0.0005 // of the sensor's range
	if r.Signature == nil || r.now.DarkLevel != nil || r.now.BlackLevel != nil {
		return nil
	}
	offset := cmp.Or(r.Signature.DarkLevel, r.Signature.BlackLevel)
	if offset == nil || *offset <= maxShare*r.Signature.Saturation {
		return nil
	}
	return warn.List{warn.Serious("black-missing", "the shoot has neither darks nor a black level, though the calibration's frames "+
		"held %.4g counts without light, so colours come out too light and too pale: add darks, or give black_level", *offset)}
}

// lightInDarks warns of darks that hold more than the calibration's did, by enough to change the shadows.
func (r rigComparison) lightInDarks() warn.List {
	const maxShare, minGrowth = 0.0025, 1.5
	const advice = "so light may have leaked into them: take new darks with the lens capped, or recalibrate if the camera has changed"
	then, now := r.Signature, r.now
	white := r.plate
	if white == nil {
		white = r.Plate
	}
	if white != nil && r.gain > 0 && now.DarkCurrent != nil && len(now.DarkCurrent) == len(then.DarkCurrent) {
		var squares float64
		for i, current := range now.DarkCurrent {
			before := max(r.gain*then.DarkCurrent[i], 0)
			if current > minGrowth*before {
				squares += (current - before) * (current - before)
			}
		}
		share := math.Sqrt(squares/float64(len(now.DarkCurrent))) / slices.Min(white)
		if share > maxShare {
			return warn.List{warn.Serious("dark-leak", "the long darks hold %.1f %% of white more than at calibration, %s", 100*share, advice)}
		}
	}
	if then.DarkLevel != nil && now.DarkLevel != nil && r.gain == 1 && now.Saturation > 0 && now.Saturation == then.Saturation {
		rise := *now.DarkLevel - *then.DarkLevel
		if rise > maxShare*now.Saturation {
			return warn.List{warn.Serious("dark-leak", "the darks are %.3g counts higher than at calibration, %s", rise, advice)}
		}
	}
	return nil
}

// swappedFilters warns of filters that each move the picture as another did at calibration. A wheel does not always stop
// in the same place, so a shift counts only if it is large, while a small difference in scale or rotation will do.
func (r rigComparison) swappedFilters() warn.List {
	const minWithShift, minWithoutShift = 0.4, 0.05 // in pixels
	then, now := r.Signature.Filters, r.filters
	moved, place, ok := findSwap(centredOffsets(then, true), centredOffsets(now, true), minWithShift)
	if !ok {
		moved, place, ok = findSwap(centredOffsets(then, false), centredOffsets(now, false), minWithoutShift)
	}
	if !ok {
		return nil
	}
	return warn.List{warn.Serious("filters-swapped", "filter %s moves the picture as %s did at calibration, so they may be swapped: "+
		"check the wheel's slots and the frames' names", r.Filters[moved], r.Filters[place])}
}

// findSwap returns one of a set of filters whose offsets have changed places, and the place that it has taken.
func findSwap(then, now [][]float64, minDistance float64) (filter, place int, ok bool) {
	const clearlyNearer = 0.35
	if then == nil || now == nil || len(then[0]) != len(now[0]) {
		return 0, 0, false
	}
	var moved, places []int
	for i, offsets := range now {
		distances := make([]float64, len(then))
		for k := range then {
			distances[k] = floats.Distance(offsets, then[k], 2) / math.Sqrt(float64(len(offsets))/2)
		}
		nearest := floats.MinIdx(distances)
		if distances[i] > minDistance && distances[nearest] < clearlyNearer*distances[i] {
			moved = append(moved, i)
			places = append(places, nearest)
		}
	}
	if moved == nil || !slices.Equal(moved, slices.Sorted(slices.Values(places))) {
		return 0, 0, false
	}
	return moved[0], places[0], true
}

// centredOffsets returns each filter's offsets from the mean of all, which does not depend on their order,
// or nil unless every filter has them.
func centredOffsets(filters []linear.FilterSignature, withShift bool) [][]float64 {
	all := make([][]float64, len(filters))
	mean := make([]float64, 2*len(filters[0].Offsets))
	for i, f := range filters {
		for axis := range 2 {
			var offsets []float64
			for _, offset := range f.Offsets {
				offsets = append(offsets, offset[axis])
			}
			if !withShift {
				floats.AddConst(-stat.Mean(offsets, nil), offsets)
			}
			all[i] = append(all[i], offsets...)
		}
		if all[i] == nil || len(all[i]) != len(mean) {
			return nil
		}
		floats.AddScaled(mean, 1/float64(len(filters)), all[i])
	}
	for _, offsets := range all {
		floats.Sub(offsets, mean)
	}
	return all
}

// checkScene warns of a scene that is darker than black, and of a plate that is not as bright as at calibration.
// plate is in the overview's order.
func (r rigComparison) checkScene(overview *raster.Image, plate []float64) (warnings warn.List) {
	const (
		belowBlack, maxShareBelow = -0.003, 0.02
		aboveWhite, maxShareAbove = 1.1, 0.005
		dimPlate, maxPlateChange  = 0.75, 1.15
	)
	var below, above float64
	cell := 1 / float64(overview.Width*overview.Height)
	for pixel := range slices.Chunk(overview.Pix, overview.Channels) {
		least := math.Inf(1)
		for i, v := range pixel {
			least = min(least, float64(v)/plate[i])
		}
		if least < belowBlack {
			below += cell
		} else if least > aboveWhite {
			above += cell
		}
	}
	if below > maxShareBelow {
		warnings.Add(warn.Serious("below-black", "%.0f %% of the scene is darker than black, so light may have leaked into the darks: "+
			"take new ones with the lens capped, or check the black level", 100*below))
	}
	ratio := r.plateRatio()
	switch {
	case ratio == 0:
	case ratio < dimPlate && above > maxShareAbove:
		warnings.Add(warn.Serious("plate-dark", "the white plate is darker than %.1f %% of the scene, and %.2g times as bright as at calibration: "+
			"check that its region is on the plate and out of shadow, or give white_plate.reflectance", 100*above, ratio))
	case max(ratio, 1/ratio) > maxPlateChange && r.otherSensitivity() == nil:
		warnings.Add(warn.Caution("plate-changed", "the white plate is %.2g times as bright as at calibration, which is taken for a change "+
			"of the light: if it is another plate, give white_plate.reflectance, and if the aperture has changed, take new flats", ratio))
	}
	return warnings
}
