// Package jobs runs a station's operations as jobs, at once or through a durable queue.
package jobs

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/tristim/tristim/calibrate"
	"github.com/tristim/tristim/capture/sequence"
	"github.com/tristim/tristim/cmd/tristim/internal/ops"
	"github.com/tristim/tristim/cmd/tristim/internal/ops/calibrateop"
	"github.com/tristim/tristim/cmd/tristim/internal/ops/developop"
	"github.com/tristim/tristim/cmd/tristim/internal/ops/exportop"
	"github.com/tristim/tristim/cmd/tristim/internal/ops/gamutop"
	"github.com/tristim/tristim/cmd/tristim/internal/station"
	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/pipeline/encoding"
	"github.com/tristim/tristim/pipeline/gamut"
	"github.com/tristim/tristim/pipeline/look"
	"github.com/tristim/tristim/raster"
)

// Kind is what a job does.
type Kind string

// The kinds of job. The first six need the rig.
const (
	Shoot        Kind = "shoot"
	Wheel        Kind = "wheel"
	Measure      Kind = "measure"
	Frame        Kind = "frame"
	Check        Kind = "check"
	Focus        Kind = "focus"
	Calibrate    Kind = "calibrate"
	Verify       Kind = "verify"
	Develop      Kind = "develop"
	Export       Kind = "export"
	Gamut        Kind = "gamut"
	Characterise Kind = "characterise"
)

// Spec is what a job is to do. Its names are those of the data folder, never paths.
type Spec struct {
	Kind Kind   `json:"kind" enum:"shoot,wheel,measure,frame,check,calibrate,verify,develop,export,gamut,characterise,focus"`
	Name string `json:"name,omitempty" doc:"shoot: the new shoot's name. Other kinds take it for shoot or image, if those are left out"`

	Notes   string          `json:"notes,omitempty" maxLength:"10000" doc:"shoot"`
	Plate   *raster.Region  `json:"plate,omitempty" doc:"shoot: the white plate's x, y, width and height"`
	Average int             `json:"average,omitempty" doc:"shoot: frames at each exposure"`
	Darks   sequence.Policy `json:"darks,omitempty" enum:"reuse,new,none" doc:"shoot"`
	Flats   sequence.Policy `json:"flats,omitempty" enum:"reuse,new,none" doc:"shoot"`
	Charts  bool            `json:"charts,omitempty" doc:"shoot: shoot the charts and calibrate on them"`
	Redo    []string        `json:"redo,omitempty" maxItems:"1000" doc:"shoot: patches to measure again: 7, CHART:7, CHART or all"`
	Scene   string          `json:"scene,omitempty" doc:"shoot: what the simulated rig shows"`
	Resume  bool            `json:"resume,omitempty" doc:"shoot: finish the incomplete shoot of this name"`
	Ask     bool            `json:"ask,omitempty" doc:"shoot: the simulated rig waits for the operator, as a real one does"`

	Characterise bool `json:"characterise,omitempty" doc:"shoot: shoot a small lamp in the dark and characterise the camera on it"`

	Slot     int            `json:"slot,omitempty" doc:"wheel: counted from 1"`
	Exposure float64        `json:"exposure,omitempty" minimum:"0" maximum:"3600" doc:"frame: seconds; 0 is automatic"`
	Region   *raster.Region `json:"region,omitempty" doc:"focus: where to judge sharpness; export as csv: the part to write"`

	Shoot string `json:"shoot,omitempty" doc:"calibrate, characterise, verify, develop"`

	Fit    calibrate.Method `json:"fit,omitempty" enum:"lsq,perceptual,root-poly,auto" doc:"calibrate, and a shoot of charts"`
	Accept *bool            `json:"accept,omitempty" doc:"calibrate, charts: use it unless the current one is better; true by default"`
	Force  bool             `json:"force,omitempty" doc:"calibrate, charts: use it even if it fails"`

	Corners [][]raster.Point `json:"corners,omitempty" maxItems:"64" doc:"calibrate: four for each chart, or none to leave it as it is"`
	Exclude []Patch          `json:"exclude,omitempty" maxItems:"1000" doc:"calibrate: patches to leave out"`

	Calibration string  `json:"calibration,omitempty" doc:"verify, develop: the current one by default"`
	Tolerance   float64 `json:"tolerance,omitempty" minimum:"0" doc:"verify: the mean CIEDE2000 to stay below"`
	Relight     string  `json:"relight,omitempty" doc:"develop: an illuminant, for the image SHOOT (ILLUMINANT)"`
	Observer    int     `json:"observer,omitempty" enum:"2,10" doc:"develop, gamut: in degrees"`

	Image string                 `json:"image,omitempty" doc:"export, gamut"`
	Adapt colorimetry.Adaptation `json:"adapt,omitempty" enum:"von-kries,bradford,none" doc:"gamut, export"`

	As            string           `json:"as,omitempty" doc:"export: the format"`
	CompressGamut bool             `json:"compress_gamut,omitempty" doc:"export"`
	RollOff       bool             `json:"roll_off,omitempty" doc:"export"`
	Knee          *float64         `json:"knee,omitempty" doc:"export: where compression starts, from 0 to 1"`
	Stops         float64          `json:"stops,omitempty" doc:"export: lighten by so many"`
	Saturation    *float64         `json:"saturation,omitempty" doc:"export: a factor on chroma"`
	Space         encoding.Space   `json:"space,omitempty" enum:"xyz,xyy,lab" doc:"export as tiff, npy or csv"`
	Half          bool             `json:"half,omitempty" doc:"export as exr: 16-bit floats"`
	Grid          [2]int           `json:"grid,omitzero" required:"false" doc:"export as csv: the rows and columns of cells to average"`
	White         *colorimetry.XYZ `json:"white,omitempty" doc:"export: in place of the image's own"`
	KeepFocus     bool             `json:"keep_focus,omitempty" doc:"export as a cube: leave each filter as sharp as it is"`

	Images     []string    `json:"images,omitempty" maxItems:"1000" doc:"gamut: images to merge"`
	Apart      bool        `json:"apart,omitempty" doc:"gamut: set the images side by side, and do not merge them"`
	Illuminant string      `json:"illuminant,omitempty" doc:"gamut: D50 by default"`
	Edges      gamut.Edges `json:"edges,omitempty" enum:"auto,paper,none" doc:"gamut: the pixels to leave out"`
}

// Patch is a chart's patch. Both are counted from 1.
type Patch struct {
	Chart int `json:"chart"`
	Patch int `json:"patch"`
}

func (s Spec) needsRig() bool {
	return slices.Contains([]Kind{Shoot, Wheel, Measure, Frame, Check, Focus}, s.Kind)
}

// version is the oldest version of a job's file that can hold the job.
func (s Spec) version() int {
	newLook := s.Knee != nil || s.Stops != 0 || s.Saturation != nil
	newExport := newLook || s.White != nil || s.KeepFocus || s.exportRequest().Options != encoding.Options{}
	switch {
	case s.Kind == Focus, s.Kind == Export && newExport, len(s.Exclude) > 0, s.Relight != "", s.Observer == 10, s.Apart:
		return newestVersion
	case s.Kind == Characterise || s.Characterise:
		return lampVersion
	}
	return firstVersion
}

// subjects returns the names of the shoots or images that the job makes or reads.
func (s Spec) subjects() []string {
	switch {
	case s.Kind == Shoot:
		return []string{s.Name}
	case s.needsRig():
		return nil
	case s.Kind == Gamut && len(s.Images) > 0:
		return s.Images
	}
	return []string{cmp.Or(s.Shoot, s.Image, s.Name)}
}

func (s Spec) acceptance() station.Acceptance {
	switch {
	case s.Accept != nil && !*s.Accept:
		return station.AcceptNever
	case s.Force:
		return station.AcceptAlways
	}
	return station.AcceptUnlessWorse
}

func (s Spec) shootRequest() station.ShootRequest {
	return station.ShootRequest{
		Name: s.Name, Notes: s.Notes, Plate: s.Plate, Average: s.Average, Darks: s.Darks, Flats: s.Flats,
		Charts: s.Charts, Redo: s.Redo, Scene: s.Scene, Resume: s.Resume, Characterise: s.Characterise, Ask: s.Ask,
	}
}

func (s Spec) calibrateRequest() calibrateop.Request {
	request := calibrateop.Request{Options: calibrate.Options{Method: s.Fit}, Corners: s.Corners}
	for _, p := range s.Exclude {
		request.Weights = append(request.Weights, calibrateop.PatchWeight{Chart: p.Chart, Patch: p.Patch, Weight: 0})
	}
	return request
}

func (s Spec) observer() colorimetry.Observer {
	if s.Observer == 10 {
		return colorimetry.CIE1964
	}
	return colorimetry.CIE1931
}

func (s Spec) developRequest() developop.Request {
	request := developop.Request{RelightBy: s.Relight}
	request.Observer = s.observer()
	return request
}

func (s Spec) gamutRequest() gamutop.Request {
	return gamutop.Request{Illuminant: s.Illuminant, Adaptation: s.Adapt, Edges: s.Edges, Observer: s.observer()}
}

func (s Spec) exportRequest() exportop.Request {
	return exportop.Request{
		Format:    s.As,
		White:     s.White,
		Options:   encoding.Options{Space: s.Space, Half: s.Half, Adaptation: s.Adapt, Region: s.Region, Grid: s.Grid},
		KeepFocus: s.KeepFocus,
		Look: look.Options{
			Exposure:      s.Stops,
			Saturation:    s.Saturation,
			RollOff:       s.RollOff,
			CompressGamut: s.CompressGamut,
			Knee:          s.Knee,
		},
	}
}

// check refuses, as [ops.ErrInvalid], a job that is wrong whatever the data folder holds.
func (s Spec) check(st *station.Station) error {
	if slices.Contains(s.subjects(), "") {
		return ops.Invalid(fmt.Errorf("a %s job needs the name of its shoot or image", s.Kind))
	}
	for _, name := range slices.Concat(s.Images, []string{s.Name, s.Shoot, s.Image, s.Calibration}) {
		if err := station.CheckName(name); name != "" && err != nil {
			return err
		}
	}
	if _, err := calibrate.ParseMethod(string(s.Fit)); err != nil {
		return ops.Invalid(err)
	}
	// Only a name will do for the light: the operation would also take a path.
	if _, err := colorimetry.Illuminant(s.Relight); s.Relight != "" && err != nil {
		return ops.Invalid(err)
	}
	if s.White != nil && !s.White.IsWhite() {
		return ops.Invalid(errors.New("a white needs three positive numbers"))
	}
	if s.Grid != [2]int{} && min(s.Grid[0], s.Grid[1]) < 1 {
		return ops.Invalid(errors.New("a grid needs at least one row and one column"))
	}
	var err error
	switch {
	case s.Kind == Shoot:
		err = st.CheckShoot(s.shootRequest())
	case s.Kind == Export:
		_, _, err = station.FindFormat(s.As)
	case s.Kind == Wheel && s.Slot < 1:
		err = errors.New("a wheel job needs a slot, counted from 1")
	case s.Illuminant != "":
		_, err = colorimetry.Illuminant(s.Illuminant)
	}
	return ops.Invalid(err)
}
