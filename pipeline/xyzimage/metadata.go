package xyzimage

import (
	"encoding/json"
	"errors"
	"fmt"
	"strings"
	"time"
	"unicode"
	"unicode/utf16"

	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/warn"
)

const (
	formatName    = "tristim-xyz"
	formatVersion = 2
)

// Metadata says what an image's numbers mean and where they came from.
type Metadata struct {
	// Version is that of the file format. [Write] sets it. It is 0 for a file from another program.
	Version int `json:"version"`
	// White is the plate's XYZ, or the assumed white. It is zero if unknown.
	White colorimetry.XYZ `json:"white"`
	// Absolute says that Y is in cd/m². Otherwise a perfect white has Y = 100.
	Absolute    bool           `json:"absolute"`
	Shoot       string         `json:"shoot,omitempty"`
	Calibration CalibrationRef `json:"calibration,omitzero"`
	Simulated   bool           `json:"simulated"`
	// Light is the plate's spectrum, if it was measured, or that of the light that Relit names.
	Light *colorimetry.Spectrum `json:"light,omitempty"`
	// ClippedPixels and OutsidePixels count the mask's flags. [Write] sets them.
	ClippedPixels int       `json:"clipped_pixels"`
	OutsidePixels int       `json:"outside_pixels"`
	Created       time.Time `json:"created,omitzero"`
	// Flags hold the mask in an exported file. See [Image.WithFlags].
	Flags *PackedFlags `json:"flags,omitempty"`
	// Encoding is set in a file whose samples are not plain XYZ. The other fields describe the decoded image.
	Encoding Encoding `json:"encoding,omitzero"`
	// Look names the steps that made the image a picture, and no longer a measurement; empty if there were none.
	Look string `json:"look,omitempty"`
	// Adapted is set once the colours have been brought from the scene's white to D65.
	Adapted Adapted `json:"adapted,omitzero"`
	// Relit names the light under which the colours were computed from estimated spectra; it is empty if they are under the scene's.
	Relit string `json:"relit,omitempty"`
	// Observer is 10 for the CIE 1964 observer, and 2 or 0 for that of 1931.
	Observer int `json:"observer,omitempty"`
	// Optics is nil unless develop measured how well the filters agree.
	Optics *Optics `json:"optics,omitempty"`
	// WarningDetails are the doubts about the image. See [Image.Warn].
	WarningDetails warn.List `json:"warning_details,omitempty"`
}

// Optics records what was undone of the camera's faults, and what remains of those that give edges a false colour.
type Optics struct {
	// Corrections name what was undone beyond darks, flats, shift, scale and rotation: response, glare, geometry, focus.
	Corrections []string `json:"corrections,omitempty"`
	// Residuals are, for each filter in the shoot's order, the median misregistration that remains against the first,
	// in pixels, and WorstResiduals its 95th percentile. Both are nil for a filter where it could not be measured.
	Residuals      []*float64 `json:"residuals"`
	WorstResiduals []*float64 `json:"worst_residuals"`
	// FocusDifference is the sigma, in pixels, of the Gaussian by which the filters may still differ; nil if it is not known.
	FocusDifference *float64 `json:"focus_difference"`
	// AddedBlur is, for each filter, the sigma in pixels of the Gaussian that matched it to the softest.
	AddedBlur []float64 `json:"added_blur,omitempty"`
}

// Encoding says how an exported file's samples stand for XYZ.
type Encoding struct {
	Name string `json:"name"`
	// Samples gives the equation, for people.
	Samples string `json:"samples"`
	// Scale, where the name does not fix it, is the factor that takes a sample to XYZ.
	Scale float64 `json:"scale,omitempty"`
}

// Adapted records a change of white.
type Adapted struct {
	From   colorimetry.XYZ        `json:"from"`
	Method colorimetry.Adaptation `json:"method"`
}

// CalibrationRef identifies the calibration that an image was developed with.
type CalibrationRef struct {
	File    string      `json:"file,omitempty"`
	SHA256  string      `json:"sha256,omitempty"`
	Fit     string      `json:"fit,omitempty"`
	Date    time.Time   `json:"date,omitzero"`
	Filters []string    `json:"filters,omitempty"`
	Matrix  [][]float64 `json:"matrix,omitempty"`
	Roots   [][]float64 `json:"roots,omitempty"`
	// Verdict is nil for a film, and in an image from a release that did not record it.
	Verdict *Verdict `json:"verdict,omitempty"`
}

// Verdict says how well a calibration did on its charts.
type Verdict struct {
	// Pass says whether its errors, cross-validated if they could be, were within the usual limits.
	Pass bool `json:"pass"`
	// CrossValidated is nil if the patches were too few.
	CrossValidated *ErrorSummary `json:"cross_validated_delta_e00"`
}

// ErrorSummary sums up CIEDE2000 differences.
type ErrorSummary struct {
	Mean float64 `json:"mean"`
	P90  float64 `json:"p90"`
	Max  float64 `json:"max"`
}

// String gives the verdict and the error, for people.
func (v Verdict) String() string {
	word := "FAIL"
	if v.Pass {
		word = "pass"
	}
	if v.CrossValidated == nil {
		return word + ", not cross-validated"
	}
	return fmt.Sprintf("%s, leave-one-out CIEDE2000 %.2f mean, %.2f at the 90th percentile", word, v.CrossValidated.Mean, v.CrossValidated.P90)
}

// description is the JSON in the file.
type description struct {
	Format string `json:"format"`
	Metadata
	Units string `json:"units"` // for people
}

// neededVersion is the oldest version of the format whose readers understand the image rightly.
func (m Metadata) neededVersion() int {
	if m.Observer == 10 || m.Optics != nil && len(m.Optics.Corrections) > 0 {
		return 2
	}
	return 1
}

// Text returns the metadata as files hold them: JSON in ASCII, of the oldest version that can hold them.
func (m Metadata) Text() (string, error) {
	m.Version = m.neededVersion()
	units := "relative: a perfect white has Y = 100"
	if m.Absolute {
		units = "cd/m^2"
	}
	data, err := json.Marshal(description{Format: formatName, Metadata: m, Units: units})
	if err != nil {
		return "", fmt.Errorf("its metadata cannot be stored: %w", err)
	}
	return escapeToASCII(string(data)), nil
}

// escapeToASCII rewrites JSON in the 7 bits that TIFF allows in text.
func escapeToASCII(text string) string {
	var ascii strings.Builder
	for _, r := range text {
		if r < unicode.MaxASCII {
			ascii.WriteRune(r)
			continue
		}
		for _, unit := range utf16.AppendRune(nil, r) {
			fmt.Fprintf(&ascii, `\u%04x`, unit)
		}
	}
	return ascii.String()
}

// ParseMetadata is the inverse of [Metadata.Text]. It returns zero metadata for another program's description.
func ParseMetadata(text string) (Metadata, error) {
	// The version is read first, since a newer one may give other keys other types.
	var header struct {
		Format  string `json:"format"`
		Version int    `json:"version"`
	}
	err := json.Unmarshal([]byte(text), &header)
	switch {
	case err != nil && strings.Contains(text, `"`+formatName+`"`):
		return Metadata{}, damagedMetadata(err)
	case header.Format != formatName:
		return Metadata{}, nil
	case header.Version > formatVersion:
		return Metadata{}, fmt.Errorf("it is an XYZ image of version %d, and this tristim reads up to version %d: "+
			"install a newer tristim", header.Version, formatVersion)
	case header.Version < 1:
		return Metadata{}, damagedMetadata(errors.New("no version"))
	}
	var m Metadata
	if err := json.Unmarshal([]byte(text), &m); err != nil {
		return Metadata{}, damagedMetadata(err)
	}
	return m, nil
}

func damagedMetadata(cause error) error {
	return fmt.Errorf("its metadata are damaged (%w): develop the shoot again", cause)
}
