// Package colorimetry holds the CIE mathematics and standard tables. It does no I/O.
//
// Formulae follow CIE 15:2004 unless a function names another source.
package colorimetry

// XYZ holds CIE tristimulus values. Their scale is the caller's: cd/m², or 100 for a perfect white.
type XYZ [3]float64

// Lab holds CIE 1976 L*, a*, b*. L* is 100 for the white and is never clipped.
type Lab [3]float64

// LCh holds CIE 1976 L*, C*ab and the hue angle in degrees, in [0, 360).
type LCh [3]float64

// XY is a CIE 1931 chromaticity x, y.
type XY [2]float64

// UV is a CIE 1976 chromaticity u', v'.
type UV [2]float64

// Matrix is a 3x3 matrix in rows, applied to column vectors.
type Matrix [3][3]float64

// Spectrum is a quantity sampled at strictly ascending wavelengths in nm, on any grid.
type Spectrum struct {
	Wavelengths []float64 `json:"wavelengths,omitempty"`
	Values      []float64 `json:"values,omitempty"`
}
