package filters

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/tristim/tristim/colorimetry"
)

// Rating says how near a set of filters comes to the colour-matching functions, whatever the light and the scene.
type Rating struct {
	// Q is Neugebauer's factor for each filter: the share of its squared length in the span of x̄, ȳ and z̄.
	Q []float64 `json:"q"`
	// Vora is Vora and Trussell's measure: the mean of the three squared cosines between that span and the filters'.
	Vora float64 `json:"vora"`
	// F1 is the CIE's f1' of each approximation s to its function x̄, as a fraction: ∫|k s - x̄| / ∫x̄,
	// where k makes the two agree under illuminant A. It is nil for fewer than three independent filters.
	F1 *[3]float64 `json:"f1_prime"`
	// Approximations are the sums of the filters that are nearest to x̄, ȳ and z̄ in least squares.
	Approximations [3]colorimetry.Spectrum `json:"-"`
}

// Rate rates any number of filters, which need not be independent.
func Rate(set []Filter) (*Rating, error) {
	if err := check(set); err != nil {
		return nil, err
	}
	lampA, err := colorimetry.Illuminant("A")
	if err != nil {
		return nil, err
	}
	curves := make([][]float64, len(set))
	functions := matchingFunctions()
	for i, f := range set {
		curves[i] = sampled(f.Spectrum)
	}
	eye, eyeOK := span(functions)
	camera, cameraOK := span(curves)
	if !eyeOK || !cameraOK {
		return nil, errors.New("the curves cannot be decomposed: check their values")
	}
	r := &Rating{}
	for _, curve := range curves {
		r.Q = append(r.Q, eye.share(curve))
	}
	var f1 [3]float64
	for i, function := range functions {
		r.Vora += camera.share(eye[i]) / 3
		r.Approximations[i] = colorimetry.Spectrum{Wavelengths: slices.Clone(wavelengths), Values: camera.project(function)}
		f1[i] = mismatch(r.Approximations[i].Values, function, sampled(lampA))
	}
	sum := floats.Sum(f1[:])
	if len(camera) >= 3 && !math.IsNaN(sum) && !math.IsInf(sum, 0) {
		r.F1 = &f1
	}
	return r, nil
}

func matchingFunctions() [][]float64 {
	functions := make([][]float64, 3)
	for i := range functions {
		functions[i] = colorimetry.Tabulate(wavelengths, func(nm float64) float64 { return colorimetry.CIE1931.At(nm)[i] }).Values
	}
	return functions
}

func mismatch(curve, target, light []float64) float64 {
	scaled := floats.ScaleTo(make([]float64, len(curve)), floats.Dot(light, target)/floats.Dot(light, curve), curve)
	return floats.Distance(scaled, target, 1) / floats.Sum(target)
}

// basis is a set of orthonormal curves.
type basis [][]float64

// span leaves out directions so weak that they are only the rounding of a curve that repeats others.
func span(curves [][]float64) (b basis, ok bool) {
	const weakest = 1e-5
	columns := mat.NewDense(len(wavelengths), len(curves), nil)
	for j, curve := range curves {
		columns.SetCol(j, floats.ScaleTo(make([]float64, len(curve)), 1/floats.Norm(curve, 2), curve))
	}
	var svd mat.SVD
	if !svd.Factorize(columns, mat.SVDThinU) {
		return nil, false
	}
	var u mat.Dense
	svd.UTo(&u)
	for j := range svd.Rank(weakest) {
		b = append(b, mat.Col(nil, j, &u))
	}
	return b, true
}

func (b basis) project(curve []float64) []float64 {
	projection := make([]float64, len(curve))
	for _, direction := range b {
		floats.AddScaled(projection, floats.Dot(direction, curve), direction)
	}
	return projection
}

func (b basis) share(curve []float64) float64 {
	ratio := floats.Norm(b.project(curve), 2) / floats.Norm(curve, 2)
	return ratio * ratio
}
