package calibrate

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/internal/robust"
)

// Result compares a patch's reference with what the camera gave, in CIELAB against the light's white.
type Result struct {
	Reference colorimetry.Lab `json:"reference_lab"`
	Measured  colorimetry.Lab `json:"measured_lab"`
	DeltaE76  float64         `json:"delta_e76"`
	DeltaE00  float64         `json:"delta_e00"`
	// DeltaLCH splits DeltaE76 into signed differences of lightness, chroma and hue.
	DeltaLCH [3]float64 `json:"delta_lch"`
	// CrossValidatedE00 is the error under a fit that left the patch out.
	CrossValidatedE00 *float64 `json:"cross_validated_delta_e00,omitempty"`
}

// greyChroma is the reference chroma below which a patch counts as grey.
const greyChroma = 5

// IsGrey reports whether the patch's reference is neutral.
func (r *Result) IsGrey() bool { return r.Reference.LCh()[1] < greyChroma }

// Errors sum up the results of the patches in use.
type Errors struct {
	Patches  int       `json:"patches"`
	DeltaE76 Summary76 `json:"delta_e76"`
	DeltaE00 Summary00 `json:"delta_e00"`
	// Split is the mean size of each part of the CIE 1976 difference.
	Split Split `json:"split"`
	// GreyScale is nil with fewer than three distinct greys.
	GreyScale *GreyScale `json:"grey_scale"`
	// SpectralRMS is that of [SpectralErrors]. It is given for patches that the spectral model, if any, has not seen.
	SpectralRMS *float64 `json:"spectral_rms,omitempty"`
}

// Split holds differences of lightness, chroma and hue, in CIELAB units.
type Split struct {
	Lightness float64 `json:"lightness"`
	Chroma    float64 `json:"chroma"`
	Hue       float64 `json:"hue"`
}

// GreyScale says how linear the greys are.
type GreyScale struct {
	// Exponent is the slope of log measured Y against log reference Y: 1 for a linear camera.
	Exponent float64 `json:"exponent"`
	// WorstLightness is the error in L* that is furthest from 0.
	WorstLightness float64 `json:"worst_lightness"`
}

// Summary76 is the paper's table of CIE 1976 differences. GreyMean is nil if no patch is grey.
type Summary76 struct {
	Mean     float64  `json:"mean"`
	GreyMean *float64 `json:"grey_mean"`
	Max      float64  `json:"max"`
}

// Summary00 sums up CIEDE2000 differences.
type Summary00 struct {
	Mean float64 `json:"mean"`
	P90  float64 `json:"p90"`
	Max  float64 `json:"max"`
}

func compare(reference, measured, white colorimetry.XYZ) *Result {
	p, q := reference.Lab(white), measured.Lab(white)
	r := &Result{Reference: p, Measured: q, DeltaE76: colorimetry.DeltaE76(p, q), DeltaE00: colorimetry.DeltaE00(p, q)}
	r.DeltaLCH[0], r.DeltaLCH[1], r.DeltaLCH[2] = colorimetry.DeltaLCH(p, q)
	return r
}

// score sets the result of every patch that was read, and sums up those in use.
func score(patches []Patch, model Model, white colorimetry.XYZ) Errors {
	for i, p := range patches {
		if p.Response != nil {
			patches[i].Result = compare(p.Reference, model.XYZ(p.Response), white)
		}
	}
	return summarise(patches)
}

// summarise needs at least one patch in use.
func summarise(patches []Patch) Errors {
	var e76, e00, greyErrors []float64
	var parts [3][]float64
	var greys []*Result
	for _, p := range patches {
		if p.LeftOut != "" {
			continue
		}
		e76 = append(e76, p.Result.DeltaE76)
		e00 = append(e00, p.Result.DeltaE00)
		for i, part := range p.Result.DeltaLCH {
			parts[i] = append(parts[i], math.Abs(part))
		}
		if p.Result.IsGrey() {
			greys = append(greys, p.Result)
			greyErrors = append(greyErrors, p.Result.DeltaE76)
		}
	}
	e := Errors{
		Patches:  len(e76),
		DeltaE76: Summary76{Mean: stat.Mean(e76, nil), Max: slices.Max(e76)},
		DeltaE00: Summary00{Mean: stat.Mean(e00, nil), P90: robust.Quantile(e00, 0.9), Max: slices.Max(e00)},
		Split: Split{
			Lightness: stat.Mean(parts[0], nil),
			Chroma:    stat.Mean(parts[1], nil),
			Hue:       stat.Mean(parts[2], nil),
		},
		GreyScale: greyScale(greys),
	}
	if greys != nil {
		e.DeltaE76.GreyMean = new(stat.Mean(greyErrors, nil))
	}
	return e
}

func greyScale(greys []*Result) *GreyScale {
	const (
		minGreys    = 3
		minLogRange = 1.0 // from the darkest grey to the lightest, in natural logarithms
	)
	var scale GreyScale
	var reference, measured []float64
	unit := colorimetry.XYZ{1, 1, 1}
	for _, r := range greys {
		x, y := r.Reference.XYZ(unit)[1], r.Measured.XYZ(unit)[1]
		if x > 0 && y > 0 {
			reference = append(reference, math.Log(x))
			measured = append(measured, math.Log(y))
		}
		if math.Abs(r.DeltaLCH[0]) > math.Abs(scale.WorstLightness) {
			scale.WorstLightness = r.DeltaLCH[0]
		}
	}
	if len(reference) < minGreys || slices.Max(reference)-slices.Min(reference) < minLogRange {
		return nil
	}
	_, scale.Exponent = stat.LinearRegression(reference, measured, nil, false)
	return &scale
}

// UsualTolerance is the mean CIEDE2000 that a calibration should stay below.
const UsualTolerance = 2.0

// Within reports whether the mean CIEDE2000 is below the tolerance, and the 90th percentile below twice it.
func (e Errors) Within(tolerance float64) bool {
	return e.DeltaE00.Mean < tolerance && e.DeltaE00.P90 < 2*tolerance
}
