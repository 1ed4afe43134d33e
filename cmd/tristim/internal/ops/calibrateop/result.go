package calibrateop

import (
	"github.com/tristim/tristim/calibrate"
	"github.com/tristim/tristim/capture/linear"
	"github.com/tristim/tristim/cmd/tristim/internal/ops"
	"github.com/tristim/tristim/warn"
)

// Result sums up a calibration.
type Result struct {
	File string `json:"file"`
	// Name is that in the data folder's history, if the calibration is kept there.
	Name string `json:"name,omitempty"`
	// Current says that it was made the data folder's current calibration.
	Current bool `json:"current,omitempty"`
	calibrate.Model
	Filters []string `json:"filters"`
	calibrate.Errors
	CrossValidated *calibrate.Errors `json:"cross_validated"`
	// Spectral are the leave-one-out errors of the spectral model, if there is one.
	Spectral *calibrate.SpectralErrors `json:"spectral,omitempty"`
	// Pass says whether the errors, cross-validated if they can be, are within the usual tolerance.
	Pass       bool                         `json:"pass"`
	Candidates map[calibrate.Method]float64 `json:"candidates,omitempty"`
	Condition  float64                      `json:"condition_number"`
	Charts     []calibrate.Chart            `json:"charts"`
	// Optics say how each filter was brought onto the first.
	Optics []linear.FilterReport `json:"optics"`
	// Camera is nil if no response curve and glare were given.
	Camera *ops.CameraSummary `json:"camera,omitempty"`
	// PixelNoise is the mean CIEDE2000 of a patch's pixels from the patch's mean.
	PixelNoise *float64 `json:"pixel_noise"`
	White      White    `json:"white"`
	// Missing lists what the shoot lacked, of darks, flats and the white plate.
	Missing []string `json:"missing"`
	warn.Log
}

// White is a perfect white under the shoot's light: the plate, if that is one.
type White struct {
	// Luminance is in cd/m², and nil unless the plate was measured.
	Luminance *float64 `json:"luminance"`
	// CCT is in kelvin, and nil for a colour that is far from any white light.
	CCT *float64 `json:"cct"`
}

func describeWhite(light calibrate.Light) (white White) {
	if light.Absolute {
		white.Luminance = &light.White[1]
	}
	if kelvin, _, ok := light.White.CCT(); ok {
		white.CCT = &kelvin
	}
	return white
}

func summarise(c *calibrate.Calibration, file string) *Result {
	result := &Result{
		File:           file,
		Model:          c.Model,
		Filters:        c.Filters,
		Errors:         c.Errors,
		CrossValidated: c.CrossValidated,
		Pass:           c.Passes(),
		Candidates:     c.Candidates,
		Condition:      c.Condition,
		Charts:         c.Charts,
		PixelNoise:     c.PixelNoise,
		White:          describeWhite(c.Light),
		Optics:         []linear.FilterReport{},
		Camera:         ops.SummariseCamera(c.Camera),
		Missing:        []string{},
		Log:            warn.NewLog(c.AllWarnings()...),
	}
	if c.Spectral != nil {
		result.Spectral = &c.Spectral.CrossValidated
	}
	return result
}
