package calibrate

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/tristim/tristim/spectral"
)

// interpret chooses among the meanings of a reference by the level at which each puts the patches: against the
// camera's own comparison of patches and plate or, with no plate, against what surface colours can be.
func (r *reference) interpret(m *Measurement, patches []Patch) (meaning, error) {
	// A meaning is refused if its level is out by more than widestLevel, and two are told apart only beyond closestRivals.
	const widestLevel, closestRivals = 2.5, 1.5
	meanings, err := r.meanings(m.Light)
	if err != nil {
		return meaning{}, err
	}
	misfit := func(candidate meaning) float64 {
		level := m.levelOf(candidate, patches)
		if level > 0 {
			return max(level, 1/level)
		}
		return math.Inf(1)
	}
	slices.SortStableFunc(meanings, func(a, b meaning) int { return cmp.Compare(misfit(a), misfit(b)) })
	best := meanings[0]
	switch {
	case misfit(best) > widestLevel && (m.Plate != nil || len(meanings) > 1):
		return meaning{}, fmt.Errorf("read as %s, its patches are %.3g times as bright as they appear: check its units, its order and the plate's measurement",
			best.quantity, m.levelOf(best, patches))
	case len(meanings) > 1 && r.quantity == spectral.Unknown && misfit(meanings[1]) < closestRivals*misfit(best):
		return meaning{}, fmt.Errorf("it could hold %s or %s: say which with the chart's quantity key", best.quantity, meanings[1].quantity)
	case r.quantity != spectral.Unknown:
		best.quantity += ", as " + r.declaredBy + " says"
	case m.Plate != nil:
		best.quantity += ", by comparison with the plate"
	default:
		best.quantity += ", judged by its values"
	}
	return best, nil
}

// levelOf returns how many times brighter a meaning makes the patches than they are expected to be.
func (m *Measurement) levelOf(candidate meaning, patches []Patch) float64 {
	// typicalLightest is the luminance factor of a chart's lightest patch, give or take a factor of two.
	const typicalLightest = 0.6
	type seen struct{ tint, camera, reference float64 }
	var readable []seen
	var lightest float64
	for i, p := range patches {
		factor := candidate.colours[i][1] / m.Light.White[1]
		lightest = max(lightest, factor)
		if m.Plate != nil && p.Response != nil {
			ratios := floats.DivTo(make([]float64, len(m.Plate)), p.Response, m.Plate)
			mean := floats.Sum(ratios) / float64(len(ratios))
			readable = append(readable, seen{(slices.Max(ratios) - slices.Min(ratios)) / math.Abs(mean), mean, factor})
		}
	}
	if len(readable) == 0 {
		return lightest / typicalLightest
	}
	// The filters' mean stands for luminance best on the patches that are nearest to grey.
	slices.SortFunc(readable, func(a, b seen) int { return cmp.Compare(a.tint, b.tint) })
	var camera, reference float64
	for _, p := range readable[:(len(readable)+3)/4] {
		camera, reference = camera+p.camera, reference+p.reference
	}
	return reference / camera
}
