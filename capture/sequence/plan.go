package sequence

import (
	"time"

	"github.com/tristim/tristim/capture"
	"github.com/tristim/tristim/raster"
)

// Policy says where a shoot's darks or flats come from.
type Policy string

// The policies. Reuse takes new frames only if no stored ones suit the rig.
const (
	Reuse  Policy = "reuse"
	Retake Policy = "new"
	None   Policy = "none"
)

// Plan is what a shoot is to do.
type Plan struct {
	Notes string `json:"notes"`
	// Scene is what a simulated rig shows.
	Scene string `json:"scene,omitempty"`
	// Plate is where the white plate lies; nil if there is none.
	Plate *raster.Region `json:"plate"`
	// PlateReflectance, if it names a file, is a path.
	PlateReflectance capture.Reflectance `json:"plate_reflectance,omitempty"`
	// MeasureOnce does without the second measurement of the plate, which shows whether the lamp drifted.
	MeasureOnce bool `json:"measure_once"`
	// Illuminant names the light, for a rig without a radiometer.
	Illuminant string `json:"illuminant"`
	// Average is the number of frames at each exposure, and CorrectionAverage the number in a dark or flat.
	Average           int  `json:"average"`
	CorrectionAverage int  `json:"correction_average"`
	Brackets          bool `json:"brackets"`
	// FirstExposure is where the search starts. DarkExposure is that of the longer dark.
	FirstExposure time.Duration `json:"first_exposure"`
	MaxExposure   time.Duration `json:"max_exposure"`
	DarkExposure  time.Duration `json:"dark_exposure"`
	Darks         Policy        `json:"darks"`
	Flats         Policy        `json:"flats"`
	// AllowAlike accepts frames that look the same through two filters, which otherwise suggest that the wheel stuck.
	AllowAlike bool        `json:"allow_alike"`
	Charts     []ChartPlan `json:"charts"`
	// Lamp makes it a shoot of a small lamp in the dark, from which the camera is characterised. Such a shoot takes darks
	// of its own and always brackets, and has no use for the plate or the charts.
	Lamp bool `json:"lamp,omitempty"`
}

// ChartPlan is a chart in the scene.
type ChartPlan struct {
	// Name is that under which its reflectances are stored.
	Name    string         `json:"name"`
	Layout  string         `json:"layout"`
	Corners []raster.Point `json:"corners"`
	// Reference is a file to use in place of measurements, if any.
	Reference string `json:"reference"`
	// Patches names each patch that the radiometer is to measure: all of the chart's, or none.
	Patches []string `json:"patches"`
	// Redo lists the patches, from 1, to measure even if they are stored.
	Redo []int `json:"redo"`
}

// Result describes a finished shoot.
type Result struct {
	Shoot *capture.Shoot
	// Darks and Flats are when those were taken; zero if there are none.
	Darks, Flats time.Time
}
