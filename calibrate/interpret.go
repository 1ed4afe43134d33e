package calibrate

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/spectral"
)

// interpret chooses among the interpretations of a reference by the level at which each puts the patches: against the
// camera's own comparison of patches and plate or, with no plate, against what surface colours can be.
func (r *reference) interpret(m *Measurement, patches []Patch) (interpretation, error) {
	const (
		maxLevelRatio = 2.5 // the factor by which the best interpretation's level may be out
		minLead       = 1.5 // the factor by which it must beat the second best
	)
	interpretations, err := r.interpretations(m.Light)
	if err != nil {
		return interpretation{}, err
	}
	if r.mayBeInMilliwatts(m, patches) {
		interpretations = append(interpretations, r.asMilliwatts())
	}
	misfit := func(candidate interpretation) float64 {
		level := m.levelOf(candidate, patches)
		if level > 0 {
			return max(level, 1/level)
		}
		return math.Inf(1)
	}
	slices.SortStableFunc(interpretations, func(a, b interpretation) int { return cmp.Compare(misfit(a), misfit(b)) })
	best := interpretations[0]
	switch {
	case misfit(best) > maxLevelRatio && (m.Plate != nil || len(interpretations) > 1):
		advice := "check its units, its order and the plate's measurement"
		if r.quantity == spectral.Unknown && !m.Light.Absolute {
			advice = "check its units and its order; if it holds radiances, they need the plate's too: " +
				"give white_plate a spectrum, or import with --plate-spectrum"
		}
		return interpretation{}, fmt.Errorf("read as %s, its patches are %.3g times as bright as they appear: %s",
			best.quantity, m.levelOf(best, patches), advice)
	case len(interpretations) > 1 && r.quantity == spectral.Unknown && misfit(interpretations[1]) < minLead*misfit(best):
		return interpretation{}, fmt.Errorf("it could hold %s or %s: say which with the chart's quantity key",
			best.quantity, interpretations[1].quantity)
	case r.quantity != spectral.Unknown:
		best.quantity += ", as " + r.declaredBy + " says"
	case m.Plate != nil:
		best.quantity += ", by comparison with the plate"
	default:
		best.quantity += ", judged by its values"
	}
	return best, nil
}

// mayBeInMilliwatts reports whether spectra without a unit could be radiances in mW. Under a plate of about
// 70 cd/m² those are as large as reflectances, so their greys must also be nearer to white as lights than as surfaces.
func (r *reference) mayBeInMilliwatts(m *Measurement, patches []Patch) bool {
	if r.scaled || !m.Light.Absolute {
		return false
	}
	if r.quantity != spectral.Unknown {
		return r.quantity == spectral.Radiance
	}
	greys := m.greyest(patches)
	surfaces, err := r.asReflectance(m.Light)
	if err != nil || len(greys) == 0 {
		return false
	}
	tint := func(candidate interpretation) float64 {
		var sum colorimetry.XYZ
		for _, grey := range greys {
			sum = sum.Add(candidate.colours[grey.index])
		}
		return sum.UV().Distance(m.Light.White.UV())
	}
	return tint(r.asRadiance()) < tint(surfaces[0])
}

// levelOf returns how many times brighter an interpretation makes the patches than they are expected to be.
func (m *Measurement) levelOf(candidate interpretation, patches []Patch) float64 {
	// typicalLightest is the luminance factor of a chart's lightest patch, give or take a factor of two.
	const typicalLightest = 0.6
	greys := m.greyest(patches)
	if len(greys) == 0 {
		var lightest float64
		for _, colour := range candidate.colours {
			lightest = max(lightest, colour[1])
		}
		return lightest / m.Light.White[1] / typicalLightest
	}
	// Only on a nearly grey patch is the mean of the filters a good estimate of luminance.
	var camera, reference float64
	for _, grey := range greys {
		camera += grey.level
		reference += candidate.colours[grey.index][1] / m.Light.White[1]
	}
	return reference / camera
}

// seenPatch is a patch as the camera compares it with the plate: the filters' mean ratio, and their relative spread.
type seenPatch struct {
	index       int
	level, tint float64
}

// greyest returns the quarter of the readable patches that are nearest to grey, or none without a plate.
func (m *Measurement) greyest(patches []Patch) []seenPatch {
	var readable []seenPatch
	for i, p := range patches {
		if m.Plate != nil && p.Response != nil {
			ratios := floats.DivTo(make([]float64, len(m.Plate)), p.Response, m.Plate)
			mean := floats.Sum(ratios) / float64(len(ratios))
			readable = append(readable, seenPatch{
				index: i,
				level: mean,
				tint:  (slices.Max(ratios) - slices.Min(ratios)) / math.Abs(mean),
			})
		}
	}
	slices.SortFunc(readable, func(a, b seenPatch) int { return cmp.Compare(a.tint, b.tint) })
	return readable[:(len(readable)+3)/4]
}
