package calibrate

import (
	"cmp"
	"math"
	"slices"
	"testing"

	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/internal/expect"
)

// byNormalEquations is the textbook solution for three filters, (Σ w c rᵀ)(Σ w r rᵀ)⁻¹, over the plate and some patches.
func byNormalEquations(m *Measurement, patches []Patch) colorimetry.Matrix {
	var cross, gram colorimetry.Matrix
	for _, p := range append([]Patch{{Response: m.Plate, Reference: m.Light.White}}, patches...) {
		weight := cmp.Or(p.Weight, 1)
		for i := range 3 {
			for j := range 3 {
				cross[i][j] += weight * p.Reference[i] * p.Response[j]
				gram[i][j] += weight * p.Response[i] * p.Response[j]
			}
		}
	}
	return cross.Mul(gram.Inverse())
}

func TestLeastSquaresSolvesTheWeightedNormalEquations(t *testing.T) {
	m := ordinaryChart(t)
	expect.NoError(t, m.Weigh(1, 15, 9))
	c := mustFit(t, m, Options{KeepOutliers: true})
	for row, want := range byNormalEquations(m, m.Patches) {
		expect.AllNear(t, "matrix", c.Matrix[row], want[:], 1e-10)
	}
}

func TestLeaveOneOutScoresEachPatchByAFitToTheOthers(t *testing.T) {
	m := ordinaryChart(t)
	c := mustFit(t, m, Options{KeepOutliers: true})
	white := m.Light.White
	var sum float64
	for i, p := range c.Patches {
		others := slices.Concat(m.Patches[:i], m.Patches[i+1:])
		predicted := byNormalEquations(m, others).Apply(colorimetry.XYZ(p.Response))
		want := colorimetry.DeltaE00(p.Reference.Lab(white), predicted.Lab(white))
		expect.Near(t, p.Label(), *p.Result.CrossValidatedE00, want, 1e-7)
		sum += want
	}
	expect.Near(t, "mean", c.CrossValidated.DeltaE00.Mean, sum/24, 1e-7)
}

// Two unit columns at an angle θ have the singular values √(1 ± cos θ), and a column square to both has 1.
func TestConditionNumberOfTwoFiltersSixtyDegreesApart(t *testing.T) {
	set := training{filters: 3}
	for _, response := range [][]float64{{7, 10, 0}, {0, 10 * math.Sqrt(3), 0}, {0, 0, 3}, {0, 0, 4}} {
		set.patches = append(set.patches, sample{response: response, weight: 1})
	}
	got, err := condition(set)
	expect.NoError(t, err)
	expect.Near(t, "condition number", got, math.Sqrt(1.5/0.5), 1e-12)
}

func TestAWeightCountsAsRepeatsOfThePatchInAPerceptualFit(t *testing.T) {
	weighted, repeated := ordinaryChart(t), ordinaryChart(t)
	expect.NoError(t, weighted.Weigh(1, 15, 3))
	repeated.Patches = append(repeated.Patches, repeated.Patches[14], repeated.Patches[14])
	options := Options{Method: Perceptual, KeepOutliers: true}
	got, want := mustFit(t, weighted, options), mustFit(t, repeated, options)
	expect.AllNear(t, "matrix", slices.Concat(got.Matrix...), slices.Concat(want.Matrix...), 1e-8)
}

func TestAutoFindsTheRootTermsOfACameraThatNeedsThem(t *testing.T) {
	m := ordinaryChart(t)
	truth := mustFit(t, m, Options{Method: RootPolynomial})
	for i, p := range m.Patches {
		m.Patches[i].Reference = truth.XYZ(p.Response)
	}
	c := mustFit(t, m, Options{Method: Auto, KeepOutliers: true})
	expect.Equal(t, "fit", c.Fit, RootPolynomial)
	expect.AtMost(t, "leave-one-out error", c.CrossValidated.DeltaE00.Max, 1e-4)
}
