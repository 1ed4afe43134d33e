package demo

import (
	"context"
	"fmt"
	"math"

	"github.com/tristim/tristim/calibrate"
	"github.com/tristim/tristim/capture/linear"
	"github.com/tristim/tristim/cmd/tristim/internal/ops"
	"github.com/tristim/tristim/cmd/tristim/internal/report"
	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/devices/sim"
	"github.com/tristim/tristim/pipeline"
	"github.com/tristim/tristim/pipeline/preview"
	"github.com/tristim/tristim/pipeline/xyzimage"
	"github.com/tristim/tristim/raster"
)

// detailScene is the scene whose edge and shadow are shown, since it has the most contrast.
const detailScene = "backlit"

// Corrections says what correcting the lens and the sensor did to two details of one scene.
type Corrections struct {
	Scene string `json:"scene"`
	// EdgeChroma is the mean C* around an edge between greys, and ShadowLuminance the mean Y of a shadow, in cd/m².
	EdgeChroma      Change `json:"edge_chroma"`
	ShadowLuminance Change `json:"shadow_luminance"`
}

// Change is a figure without the corrections, with them, and in the simulated scene itself.
type Change struct {
	Before float64 `json:"before"`
	After  float64 `json:"after"`
	Truth  float64 `json:"truth"`
}

// detail is a place in the scene, and how it is shown and scored.
type detail struct {
	title, text string
	// shown is the region of the picture, which is brightened by stops. The figure is of the region scored.
	shown, scored raster.Region
	stops         float64
	figure        func(crop *raster.Image, white colorimetry.XYZ) float64
	// caption has one verb, for the figure.
	caption string
}

// details returns the edge and the shadow of detailScene in an image of a shape.
func details(shape raster.Shape) (edge, shadow detail) {
	// Places are given as in an image of 800x600. The simulated scenes are centred, and fitted into any other shape.
	scale := min(float64(shape.Width)/800, float64(shape.Height)/600)
	around := func(x, y, width, height float64) raster.Region {
		left := float64(shape.Width)/2 + (x-400-width/2)*scale
		top := float64(shape.Height)/2 + (y-300-height/2)*scale
		return raster.Region{int(math.Round(left)), int(math.Round(top)), int(math.Round(width * scale)), int(math.Round(height * scale))}
	}
	corner := around(754, 44, 40, 30)
	edge = detail{
		title: "An edge",
		text:  "A corner of the white plate in its black holder. Everything here is grey, so any colour is a fault.",
		shown: corner, scored: corner, figure: meanChroma, caption: "Mean chroma C* %.1f",
	}
	shadow = detail{
		title: "A shadow",
		text:  "The dark wall between the window and the light box, brightened by 2 stops. Glare from both falls on it.",
		shown: around(622, 300, 96, 72), scored: around(624, 300, 20, 60), stops: 2,
		figure: meanLuminance, caption: "Luminance of the wall %.2f cd/m²",
	}
	return edge, shadow
}

func meanChroma(crop *raster.Image, white colorimetry.XYZ) (mean float64) {
	for i := 0; i < len(crop.Pix); i += 3 {
		mean += colorimetry.FromPixel(crop.Pix[i:]).Lab(white).LCh()[1] / float64(crop.Width*crop.Height)
	}
	return mean
}

func meanLuminance(crop *raster.Image, _ colorimetry.XYZ) (mean float64) {
	for i := 1; i < len(crop.Pix); i += 3 {
		mean += float64(crop.Pix[i]) / float64(crop.Width*crop.Height)
	}
	return mean
}

// versions are the images of one scene that are compared.
type versions struct {
	before, after, truth raster.Source
	white                colorimetry.XYZ
}

// compareCorrections sets a developed scene beside the same shoot without the corrections, and beside the truth.
func compareCorrections(ctx context.Context, scene Scene, chartShoot string) (*Corrections, []report.Comparison, error) {
	after, err := xyzimage.Open(scene.Image)
	if err != nil {
		return nil, nil, err
	}
	defer after.Close()
	before, err := developPlainly(ctx, scene.Shoot, chartShoot)
	if err != nil {
		return nil, nil, err
	}
	defer before.Close()
	truth, err := trueScene(ctx, scene.Name, after.Shape())
	if err != nil {
		return nil, nil, err
	}
	images := versions{before: before, after: after, truth: truth, white: after.Metadata.White}
	edge, shadow := details(after.Shape())
	edgeChroma, edgeSection, err := images.compare(edge)
	if err != nil {
		return nil, nil, err
	}
	shadowLuminance, shadowSection, err := images.compare(shadow)
	corrections := &Corrections{Scene: scene.Name, EdgeChroma: edgeChroma, ShadowLuminance: shadowLuminance}
	return corrections, []report.Comparison{edgeSection, shadowSection}, err
}

// uncorrected aligns frames by shift, scale and rotation, and leaves every other fault of the lens and the sensor in them.
var uncorrected = linear.Options{KeepFocus: true, PlainGeometry: true}

func calibratePlainly(ctx context.Context, chartShoot string) (*calibrate.Calibration, error) {
	shoot, channels, err := ops.OpenShoot(ctx, chartShoot, uncorrected)
	if err != nil {
		return nil, err
	}
	defer channels.Close()
	measurement, err := calibrate.Measure(ctx, shoot, channels)
	if err != nil {
		return nil, err
	}
	return calibrate.Fit(measurement, calibrate.Options{Corrections: uncorrected})
}

// developPlainly returns a scene as it would be without the corrections, in the calibration too.
func developPlainly(ctx context.Context, sceneShoot, chartShoot string) (*xyzimage.Image, error) {
	calibration, err := calibratePlainly(ctx, chartShoot)
	if err != nil {
		return nil, err
	}
	shoot, channels, err := ops.OpenShoot(ctx, sceneShoot, uncorrected)
	if err != nil {
		return nil, err
	}
	img, _, err := pipeline.Develop(ctx, shoot, channels, calibration)
	if err != nil {
		_ = channels.Close() // they were only read
	}
	return img, err
}

func trueScene(ctx context.Context, name string, shape raster.Shape) (*raster.Image, error) {
	rig, err := sim.New(sim.Options{Width: shape.Width, Height: shape.Height})
	if err != nil {
		return nil, err
	}
	if err := rig.Show(name); err != nil {
		return nil, err
	}
	return rig.Truth(ctx)
}

func (v versions) compare(d detail) (Change, report.Comparison, error) {
	var change Change
	section := report.Comparison{Title: d.title, Text: d.text}
	for _, version := range []struct {
		name   string
		image  raster.Source
		figure *float64
	}{
		{name: "Before", image: v.before, figure: &change.Before},
		{name: "After", image: v.after, figure: &change.After},
		{name: "The scene itself", image: v.truth, figure: &change.Truth},
	} {
		shown, err := cut(version.image, d.shown)
		if err != nil {
			return change, section, err
		}
		scored, err := cut(version.image, d.scored)
		if err != nil {
			return change, section, err
		}
		*version.figure = d.figure(scored, v.white)
		crop, err := report.NewCrop(version.name, fmt.Sprintf(d.caption, *version.figure), preview.SRGB(shown, v.white, d.stops))
		if err != nil {
			return change, section, err
		}
		section.Crops = append(section.Crops, crop)
	}
	return change, section, nil
}

func cut(img raster.Source, region raster.Region) (*raster.Image, error) {
	crop := raster.New(region[2], region[3], 3)
	return crop, raster.ReadRegion(img, region, crop.Pix)
}
