package calibrate

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/internal/robust"
	"github.com/tristim/tristim/raster"
)

// SpectralModel estimates a surface's reflectance from the filters' responses. It holds for surfaces like the charts',
// under the calibration's light, and not for what glows or fluoresces.
type SpectralModel struct {
	Wavelengths []float64 `json:"wavelengths"`
	// Matrix has a row for each wavelength and a column for each filter. It takes the responses that [Model] does.
	Matrix [][]float64 `json:"matrix"`
	// Ridge is the strength of the regularisation, with each filter's responses at unit length.
	Ridge float64 `json:"ridge"`
	// CrossValidated are the errors of each patch under a fit that left it out.
	CrossValidated SpectralErrors `json:"cross_validated"`
}

// SpectralErrors sum up how far estimated spectra are from measured ones.
type SpectralErrors struct {
	// RMS is the mean, over the patches, of the root mean square difference in reflectance.
	RMS float64 `json:"rms"`
	// Lights holds the CIEDE2000 of the estimates under illuminants A, D50 and F11.
	Lights map[string]Summary00 `json:"lights"`
}

// judgedLights are a tungsten lamp, daylight, and a lamp of narrow bands, which is the hardest.
var judgedLights = []string{"A", "D50", "F11"}

// Reflectance applies the model to one response for each filter.
func (s *SpectralModel) Reflectance(response []float64) colorimetry.Spectrum {
	values := make([]float64, len(s.Matrix))
	for i, row := range s.Matrix {
		values[i] = floats.Dot(row, response)
	}
	return colorimetry.Spectrum{Wavelengths: s.Wavelengths, Values: values}
}

// Under returns the model that gives the surfaces' XYZ under a light, with Y = 100 for a perfect white.
func (s *SpectralModel) Under(light colorimetry.Spectrum, observer colorimetry.Observer) Model {
	matrix := make([][]float64, 3)
	for c := range matrix {
		matrix[c] = make([]float64, len(s.Matrix[0]))
		for i, weight := range observer.Weights(s.Wavelengths, light) {
			floats.AddScaled(matrix[c], weight[c], s.Matrix[i])
		}
	}
	return Model{Fit: LeastSquares, Matrix: matrix, Ridge: s.Ridge}
}

func (s *SpectralModel) check(filters int) error {
	count := len(s.Wavelengths)
	if count < 2 || count > raster.MaxChannels || len(s.Matrix) != count || !slices.IsSorted(s.Wavelengths) {
		return errors.New("its spectral model does not have a row for each of its rising wavelengths")
	}
	if slices.ContainsFunc(s.Matrix, func(row []float64) bool { return len(row) != filters }) {
		return errors.New("its spectral model does not have a column for each filter")
	}
	return nil
}

// onGrid returns a spectrum's values at the given wavelengths.
func onGrid(s colorimetry.Spectrum, wavelengths []float64) []float64 {
	return colorimetry.Tabulate(wavelengths, s.At).Values
}

func rootMeanSquare(a, b []float64) float64 {
	return floats.Distance(a, b, 2) / math.Sqrt(float64(len(a)))
}

// scoreSpectra compares the estimates of the patches in use with their references. It is nil if none has both.
func scoreSpectra(patches []Patch) *SpectralErrors {
	patches = slices.DeleteFunc(slices.Clone(patches), func(p Patch) bool {
		return p.LeftOut != "" || len(p.Reflectance.Values) == 0 || len(p.Estimate.Values) == 0
	})
	if len(patches) == 0 {
		return nil
	}
	grid := patches[0].Estimate.Wavelengths
	references := make([][]float64, len(patches))
	result := &SpectralErrors{Lights: map[string]Summary00{}}
	for i, p := range patches {
		references[i] = onGrid(p.Reflectance, grid)
		result.RMS += rootMeanSquare(references[i], p.Estimate.Values) / float64(len(patches))
	}
	for _, name := range judgedLights {
		light, _ := colorimetry.Illuminant(name) // a known name
		weights, white := colorimetry.CIE1931.Weights(grid, light), colorimetry.CIE1931.White(light)
		differences := make([]float64, len(patches))
		for i, p := range patches {
			differences[i] = colorimetry.DeltaE00(weights.Apply(references[i]).Lab(white), weights.Apply(p.Estimate.Values).Lab(white))
		}
		result.Lights[name] = Summary00{Mean: stat.Mean(differences, nil), P90: robust.Quantile(differences, 0.9), Max: slices.Max(differences)}
	}
	return result
}

// surfaceGains returns the gains under which the spectral model gives reflectances in a shoot, given its plate's
// responses, if any. Where both plates are grey each filter is taken against the plate, which holds whatever the shutter did.
func (c *Calibration) surfaceGains(plate []float64, b *Balance) []float64 {
	gains := make([]float64, len(c.Filters))
	if plate == nil || c.Plate == nil || c.Light.Plate != nil || b.Light.Plate != nil {
		return floats.ScaleTo(gains, c.Light.White[1]/b.Light.White[1], b.Gains)
	}
	return floats.DivTo(gains, c.Plate, reorder(plate, b.Order))
}
