// Package spectral holds sets of measured samples in memory. File formats are in its sub-packages.
package spectral

import "github.com/tristim/tristim/colorimetry"

// Quantity is what a file's numbers measure.
type Quantity string

// The quantities that a file can hold.
const (
	Unknown     Quantity = ""               // spectra whose file does not say what they are
	Radiance    Quantity = "radiance"       // W/(sr m² nm)
	Irradiance  Quantity = "irradiance"     // W/(m² nm)
	Reflectance Quantity = "reflectance"    // or transmittance: 1 for a perfect white
	Flux        Quantity = "flux"           // of a whole source, or for each steradian: W/nm or W/(sr nm)
	Relative    Quantity = "relative power" // the shape of a light, in energy, on no scale
	Counts      Quantity = "counts"         // a detector's raw signal
	XYZ         Quantity = "xyz"
	Lab         Quantity = "lab"
)

// Sample is one patch, light or curve, with whichever of its descriptions the file gave.
type Sample struct {
	Name string `json:"name"`
	colorimetry.Spectrum
	XYZ *colorimetry.XYZ `json:"xyz,omitempty"`
	Lab *colorimetry.Lab `json:"lab,omitempty"`
	// Line is where the sample stands in its file, for messages, or 0.
	Line int `json:"-"`
}

// Set is the samples of one file, in the file's order.
type Set struct {
	Samples []Sample `json:"samples"`
	// Quantity is what the file declares its spectra to be, or XYZ or Lab when it has no spectra.
	// Declared units, such as percent or mW, are already converted.
	Quantity Quantity `json:"quantity,omitempty"`
	// Illuminant is the light that the file names for its XYZ and Lab values, if any.
	Illuminant string `json:"illuminant,omitempty"`
	// Observer is the field of view, 2 or 10 degrees, that the file names for its XYZ and Lab values, or 0.
	Observer int `json:"observer,omitempty"`
	// Luminance is what the file states for its only spectrum, in cd/m², or 0.
	Luminance float64 `json:"luminance,omitempty"`
	// Notes say what the reader concluded or converted.
	Notes []string `json:"notes,omitempty"`
}
