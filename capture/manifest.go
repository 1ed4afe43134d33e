// Package capture takes shoots, keeps them as folders, and turns their frames into linear, aligned channels.
package capture

import (
	"slices"
	"time"

	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/raster"
	"github.com/tristim/tristim/spectral"
	"github.com/tristim/tristim/warn"
)

// ManifestName is the file that describes a shoot folder.
const ManifestName = "shoot.yaml"

// ManifestVersion is the version that a manifest is written in, unless it uses a key that came later.
const ManifestVersion = 1

// newestVersion is the newest version of the manifest that is understood.
const newestVersion = 2

// Manifest is the contents of shoot.yaml. File names in it are relative to the shoot's folder.
type Manifest struct {
	Version int `yaml:"version"`
	// Incomplete marks a shoot that was begun and not finished.
	Incomplete bool `yaml:"incomplete,omitempty"`
	// Taken, Notes, Instruments and Warnings are for people.
	Taken       time.Time `yaml:"taken,omitempty"`
	Notes       string    `yaml:"notes,omitempty"`
	Instruments []string  `yaml:"instruments,omitempty"`
	Warnings    []string  `yaml:"warnings,omitempty"`
	// WarningDetails give the Warnings their codes and severities.
	WarningDetails warn.List `yaml:"warning_details,omitempty"`
	// Simulated marks frames that came from the simulated rig.
	Simulated bool `yaml:"simulated,omitempty"`
	// Saturation is the count at which the sensor clips; 0 takes it from the frames.
	Saturation float64 `yaml:"saturation,omitempty"`
	// BlackLevel is the count of an unexposed pixel. It is used when there are no dark frames;
	// nil takes it from each frame's header.
	BlackLevel *float64 `yaml:"black_level,omitempty"`
	// Gain is that of every frame that does not give its own; if it is empty, each frame's header does.
	Gain Gain `yaml:"gain,omitempty"`
	// Align is false where nothing moves between filters; nil means true.
	Align      *bool       `yaml:"align,omitempty"`
	Frames     []Frame     `yaml:"frames"`
	WhitePlate *WhitePlate `yaml:"white_plate,omitempty"`
	// Illuminant names the light when no plate was measured.
	Illuminant string  `yaml:"illuminant,omitempty"`
	Charts     []Chart `yaml:"charts,omitempty"`
}

// AllWarnings returns the doubts that arose while the shoot was taken.
func (m *Manifest) AllWarnings() warn.List { return warn.Merge(m.Warnings, m.WarningDetails) }

// neededVersion is the oldest version that has every key which the manifest uses.
func (m *Manifest) neededVersion() int {
	hasGains := m.Gain != "" || slices.ContainsFunc(m.Frames, func(f Frame) bool { return f.Gain != "" })
	if m.describesTables() || len(m.WarningDetails) > 0 || hasGains || m.WhitePlate != nil && m.WhitePlate.Reflectance != "" {
		return newestVersion
	}
	return ManifestVersion
}

// FrameKind is what a frame shows.
type FrameKind string

// The kinds of frame. An empty kind is read as Light.
const (
	Light FrameKind = "light"
	Flat  FrameKind = "flat"
	Dark  FrameKind = "dark"
)

// Frame is one raw frame of a shoot.
type Frame struct {
	File     string    `yaml:"file" json:"file"`
	Kind     FrameKind `yaml:"kind,omitempty" json:"kind,omitempty"`
	Filter   string    `yaml:"filter,omitempty" json:"filter,omitempty"`
	Exposure Seconds   `yaml:"exposure,omitempty" json:"exposure,omitempty"`
	// Page, from 1, chooses a picture of a stack.
	Page int `yaml:"page,omitempty" json:"page,omitempty"`
	// BlackLevel takes the place of the shoot's for this frame.
	BlackLevel *float64 `yaml:"black_level,omitempty" json:"black_level,omitempty"`
	Gain       Gain     `yaml:"gain,omitempty" json:"gain,omitempty"`
}

// WhitePlate says where the plate lies and, if it was measured, what the radiometer read.
type WhitePlate struct {
	Region   raster.Region    `yaml:"region,flow"`
	Spectrum string           `yaml:"spectrum,omitempty"`
	XYZ      *colorimetry.XYZ `yaml:"xyz,omitempty,flow"`
	// Sheet, Columns, Quantity and Unit say how to read the spectrum where its file leaves that open, as [specfile.Options] do.
	Sheet    string            `yaml:"sheet,omitempty"`
	Columns  Columns           `yaml:"columns,omitempty,flow"`
	Quantity spectral.Quantity `yaml:"quantity,omitempty"`
	Unit     string            `yaml:"unit,omitempty"`
	// Reflectance is that of a plate that is not a perfect white.
	Reflectance Reflectance `yaml:"reflectance,omitempty"`
}

// Chart is a colour chart in the scene.
type Chart struct {
	Layout    string            `yaml:"layout"`
	Reference string            `yaml:"reference,omitempty"`
	Quantity  spectral.Quantity `yaml:"quantity,omitempty"`
	// Sheet, Columns and Unit say how to read the reference where its file leaves that open, as [specfile.Options] do.
	Sheet   string  `yaml:"sheet,omitempty"`
	Columns Columns `yaml:"columns,omitempty,flow"`
	Unit    string  `yaml:"unit,omitempty"`
	// Illuminant is the light for which a reference's XYZ or Lab values were computed, if its file does not say.
	Illuminant string `yaml:"illuminant,omitempty"`
	// Weights give some patches, by their number from 1, a weight other than 1 in the fit. Exclude leaves some out.
	Weights map[int]float64 `yaml:"weights,omitempty,flow"`
	Exclude []int           `yaml:"exclude,omitempty,flow"`
	// Corners are the centres of the corner patches, clockwise from patch 1; without them the chart is searched for.
	Corners []raster.Point `yaml:"corners,omitempty,flow"`
}
