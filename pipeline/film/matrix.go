package film

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/warn"
)

const (
	// maxCondition is far above that of any usable set of dyes, which is below 10.
	maxCondition = 100
	// maxBandError is the density by which a band may depart from the matrix without a warning.
	maxBandError = 0.02
	// The CIE 1976 differences of a mid grey from neutral that are warned of, and refused.
	doubtfulGrey, impossibleGrey = 10, 40
)

type scannerKeys struct {
	Lines       []float64 `yaml:"lines"`
	File        string    `yaml:"file"`
	Wavelengths []float64 `yaml:"wavelengths"`
	Red         []float64 `yaml:"red"`
	Green       []float64 `yaml:"green"`
	Blue        []float64 `yaml:"blue"`
}

// band is a scanner channel: weights that sum to 1, at some wavelengths.
type band struct{ wavelengths, weights []float64 }

func (b band) mean(f func(nm float64) float64) float64 {
	return floats.Dot(b.weights, colorimetry.Tabulate(b.wavelengths, f).Values)
}

func (f *Film) chooseMatrix(doc document, dir string) (m colorimetry.Matrix, err error) {
	if (doc.Matrix == nil) == (doc.Scanner == nil) {
		return m, errors.New("give either matrix, from integral to analytical densities, or the scanner to derive it from")
	}
	if doc.Matrix != nil {
		if m, err = givenMatrix(doc.Matrix); err != nil {
			return m, fmt.Errorf("matrix: %w", err)
		}
		return m, nil
	}
	bands, err := f.readBands(*doc.Scanner, dir)
	if err == nil {
		m, err = f.deriveMatrix(bands)
	}
	if err != nil {
		return m, fmt.Errorf("scanner: %w", err)
	}
	return m, nil
}

func givenMatrix(rows [][]float64) (m colorimetry.Matrix, err error) {
	if len(rows) != 3 || slices.ContainsFunc(rows, func(row []float64) bool { return len(row) != 3 }) {
		return m, errors.New("give three rows (cyan, magenta, yellow) of three numbers (red, green, blue)")
	}
	for i, row := range rows {
		if err := checkRange("the "+dyeNames[i]+" row", row, -100, 100); err != nil {
			return m, fmt.Errorf("%w: correct it", err)
		}
		m[i] = [3]float64(row)
	}
	if c := condition(m); !(c <= maxCondition) {
		return m, fmt.Errorf("it is singular or nearly so (condition number %.3g): check its rows", c)
	}
	return m, nil
}

func condition(m colorimetry.Matrix) float64 {
	return mat.Cond(mat.NewDense(3, 3, slices.Concat(m[0][:], m[1][:], m[2][:])), 2)
}

func (f *Film) readBands(k scannerKeys, dir string) (bands [3]band, err error) {
	curves := triple{names: channelNames, file: k.File, wavelengths: k.Wavelengths, values: [3][]float64{k.Red, k.Green, k.Blue}}
	if k.Lines != nil {
		if len(k.Lines) != 3 || curves.inline() || k.File != "" {
			return bands, errors.New("give either three lines (red, green, blue, in nm) or the bands' curves")
		}
		return lineBands(k.Lines)
	}
	responses, _, err := f.readTriple(curves, dir)
	if err != nil {
		return bands, err
	}
	for i, response := range responses {
		if err := checkPeak(channelNames[i], peak(response), i); err != nil {
			return bands, fmt.Errorf("%w: check that the curves are linear responses, under the right names", err)
		}
		grid := colorimetry.Grid(response.Wavelengths[0], response.Wavelengths[len(response.Wavelengths)-1], 1)
		weights := colorimetry.Tabulate(grid, func(nm float64) float64 { return max(response.At(nm), 0) }).Values
		total := floats.Sum(weights)
		if total == 0 || math.IsInf(total, 0) {
			return bands, fmt.Errorf("%s cannot be integrated in steps of 1 nm: give lines instead", channelNames[i])
		}
		floats.Scale(1/total, weights)
		bands[i] = band{wavelengths: grid, weights: weights}
	}
	return bands, nil
}

func lineBands(lines []float64) (bands [3]band, err error) {
	for i, nm := range lines {
		if err := checkPeak(channelNames[i], nm, i); err != nil {
			return bands, fmt.Errorf("%w: list the lines as red, green, blue, in nm", err)
		}
		bands[i] = band{wavelengths: []float64{nm}, weights: []float64{1}}
	}
	return bands, nil
}

// deriveMatrix inverts the dyes' mean densities in the bands. That is exact for lines. A wider band reads less
// than the mean, since it averages transmittance; the warning gives the most at dye amounts of 0 and 2.
func (f *Film) deriveMatrix(bands [3]band) (colorimetry.Matrix, error) {
	var seen colorimetry.Matrix
	for i, b := range bands {
		for j, dye := range f.dyes {
			seen[i][j] = b.mean(dye.At)
		}
	}
	if c := condition(seen); !(c <= maxCondition) {
		return seen, fmt.Errorf("its bands do not tell the dyes apart (condition number %.3g): check both sets of curves", c)
	}
	var worst float64
	for _, amounts := range [][3]float64{{2, 0, 0}, {0, 2, 0}, {0, 0, 2}, {0, 2, 2}, {2, 0, 2}, {2, 2, 0}, {2, 2, 2}} {
		for i, b := range bands {
			read := -math.Log10(b.mean(f.transmittance(amounts)))
			worst = max(worst, seen.Apply(amounts)[i]-read)
		}
	}
	if worst > maxBandError {
		warn.Record(&f.Warnings, &f.WarningDetails, warn.Caution("film-bands-wide",
			"the scanner's bands are wide, so the derived matrix is out by up to %.2f "+
				"in density at dye amounts of 2: a matrix fitted to measured patches may do better", worst))
	}
	return seen.Inverse(), nil
}

// transmittance is the Lambert-Beer law.
func (f *Film) transmittance(amounts [3]float64) func(nm float64) float64 {
	return func(nm float64) float64 {
		return math.Pow(10, -(amounts[0]*f.dyes[0].At(nm) + amounts[1]*f.dyes[1].At(nm) + amounts[2]*f.dyes[2].At(nm)))
	}
}

// checkGrey finds a matrix that does not belong to the dyes: the exposure of an 18% grey should give about that grey.
func (f *Film) checkGrey() error {
	const grey = 0.18
	density := -math.Log10(grey)
	wavelengths, weights := d65Weights()
	spectrum := colorimetry.Tabulate(wavelengths, f.transmittance(f.matrix.Apply(colorimetry.XYZ{density, density, density})))
	white := colorimetry.D65()
	difference := colorimetry.DeltaE76(weights.Apply(spectrum.Values).Lab(white), white.Scale(grey).Lab(white))
	doubt := fmt.Sprintf("an 18%% grey comes out %.3g delta E from that grey: check that the matrix or scanner belongs to these dyes", difference)
	if !(difference <= impossibleGrey) {
		return errors.New(doubt)
	}
	if difference > doubtfulGrey {
		warn.Record(&f.Warnings, &f.WarningDetails, warn.Serious("film-grey", "%s", doubt))
	}
	return nil
}
