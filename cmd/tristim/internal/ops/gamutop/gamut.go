// Package gamutop finds the gamut of images, spectra or a reference, and writes its tables and plots.
package gamutop

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/tristim/tristim/cmd/tristim/internal/ops"
	"github.com/tristim/tristim/cmd/tristim/internal/report"
	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/pipeline/gamut"
	"github.com/tristim/tristim/raster"
)

// Request asks for one gamut: of images and saved gamuts, of spectra, or of a reference.
// Zero values take the conditions of the first saved gamut, or else the defaults.
type Request struct {
	// Files are images and saved gamuts or, if Spectra is set, files and folders of spectra, each as PATH or CATEGORY=PATH.
	Files     []string
	Spectra   bool
	Tables    ops.Tables
	Reference string

	// Light is a file that replaces Illuminant.
	Illuminant, Light string
	Adaptation        colorimetry.Adaptation
	Observer          colorimetry.Observer
	MinCount          int
	Tolerance         *float64

	White          *colorimetry.XYZ
	Edges          gamut.Edges
	EdgeSlope      float64
	Dilation       *int
	ExcludeRegions []raster.Region
	// Exclude names samples and files of spectra to leave out, and ExcludeList is a file of such names.
	Exclude     []string
	ExcludeList string

	Outputs
}

// Result is a gamut, and what was written of it.
type Result struct {
	*gamut.Result
	Written
	// images are the first few, if they were asked for.
	images []report.SceneImage
}

// Run finds a gamut, and writes whatever outputs are asked for.
func Run(ctx context.Context, request Request) (*Result, error) {
	if err := request.check(); err != nil {
		return nil, ops.Invalid(err)
	}
	if err := request.checkOutputs(); err != nil {
		return nil, err
	}
	options, err := request.settledOptions()
	if err != nil {
		return nil, err
	}
	result, err := request.measure(ctx, options)
	if err != nil {
		return nil, err
	}
	return result, request.writeOutputs(result)
}

func (r Request) measure(ctx context.Context, options gamut.Options) (*Result, error) {
	survey, err := gamut.NewSurvey(options)
	if err != nil {
		return nil, err
	}
	result := &Result{}
	if err := r.gather(ctx, survey, result); err != nil {
		return nil, err
	}
	result.Result = survey.Result()
	if r.Spectra && result.Samples == nil {
		return nil, fmt.Errorf("%s: there are no samples to use", strings.Join(r.Files, ", "))
	}
	return result, nil
}

func (r Request) checkOutputs() error {
	return ops.CheckOutputs(append([]string{r.Light, r.ExcludeList}, r.Files...), r.Save, r.Table, r.Mask, r.Report, r.PLY)
}

func (r Request) check() error {
	switch {
	case (r.Reference == "") == (len(r.Files) == 0) || r.Reference != "" && r.Spectra:
		return errors.New("give images, or --spectra with files, or --reference with a name")
	case r.Mask != "" && !r.onlyImage():
		return errors.New("a mask is of exactly one image")
	case !r.Spectra && (len(r.Exclude) > 0 || r.ExcludeList != ""):
		return errors.New("samples can be excluded only from spectra; for images, give --exclude-region")
	case (r.Spectra || r.Reference != "") && (r.White != nil || len(r.ExcludeRegions) > 0):
		return errors.New("only images have a white to replace, or regions to exclude")
	case r.Observer == colorimetry.CIE1964 && slices.ContainsFunc(r.Compare, func(name string) bool { return !strings.EqualFold(name, gamut.Optimal) }):
		return errors.New("with the 10° observer, only the optimal colours can be compared: the other references are defined for the 2° one")
	case r.Reference != "" && r.MinCount > 1:
		return errors.New("a reference has no pixels to count")
	}
	return errors.Join(r.options().Check(), r.Outputs.check())
}

func (r Request) onlyImage() bool {
	return !r.Spectra && len(r.Files) == 1 && !isSavedGamut(r.Files[0])
}

// options leaves out the light that a file gives.
func (r Request) options() gamut.Options {
	return gamut.Options{
		Illuminant: r.Illuminant,
		Adaptation: r.Adaptation,
		Observer:   r.Observer,
		MinCount:   r.MinCount,
		Tolerance:  r.Tolerance,
		Edges:      r.Edges,
		EdgeSlope:  r.EdgeSlope,
		Dilation:   r.Dilation,
		Exclude:    r.ExcludeRegions,
	}
}

// settledOptions takes the conditions that the request leaves open from the first saved gamut, if there is one.
func (r Request) settledOptions() (gamut.Options, error) {
	options := r.options()
	if i := slices.IndexFunc(r.Files, isSavedGamut); i >= 0 && !r.Spectra {
		saved, err := gamut.Load(r.Files[i])
		if err != nil {
			return options, err
		}
		options.Adaptation = cmp.Or(options.Adaptation, saved.Adaptation)
		options.Observer = cmp.Or(options.Observer, saved.StandardObserver())
		options.MinCount = cmp.Or(options.MinCount, saved.MinCount)
		options.Tolerance = cmp.Or(options.Tolerance, &saved.Tolerance)
		if options.Illuminant == "" {
			options.Illuminant, options.Light = saved.Illuminant, saved.Light
		}
	}
	if r.Light != "" {
		var err error
		if options.Illuminant, options.Light, err = r.lightTables().ReadLight("", r.Light); err != nil {
			return options, err
		}
	}
	return options, nil
}

func (r Request) gather(ctx context.Context, survey *gamut.Survey, result *Result) error {
	if r.Spectra {
		return r.addSpectra(ctx, survey)
	}
	if r.Reference != "" {
		reference, err := gamut.FindReference(r.Reference)
		if err != nil {
			return ops.Invalid(err)
		}
		return ops.Invalid(survey.AddReference(reference))
	}
	for _, path := range r.Files {
		var err error
		if isSavedGamut(path) {
			err = addSaved(survey, path)
		} else {
			err = r.addImage(ctx, survey, path, result)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (r Request) addImage(ctx context.Context, survey *gamut.Survey, path string, result *Result) error {
	const mostShown = 8
	img, err := ops.OpenImage(path, r.White)
	if err != nil {
		return err
	}
	defer img.Close()
	if r.White != nil {
		img.Metadata.Light = nil // it is the spectrum of the white that was replaced
	}
	shown := (r.Report != "" || r.Illustrate) && len(result.images) < mostShown
	if r.Mask == "" && !shown {
		return survey.AddImage(ctx, path, img, nil)
	}
	shape := img.Shape()
	verdicts := make([]gamut.Verdict, shape.Width*shape.Height)
	if err := survey.AddImage(ctx, path, img, verdicts); err != nil {
		return err
	}
	if shown {
		pictures, err := report.NewSceneImage(ctx, path, img, verdicts)
		if err != nil {
			return err
		}
		result.images = append(result.images, pictures)
	}
	if r.Mask == "" {
		return nil
	}
	return writeMask(r.Mask, shape, verdicts)
}

func addSaved(survey *gamut.Survey, path string) error {
	saved, err := gamut.Load(path)
	if err != nil {
		return err
	}
	return survey.Merge(path, saved)
}

// isSavedGamut tells JSON, in UTF-8 or UTF-16, from an image.
func isSavedGamut(path string) bool {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return false
	}
	file, err := os.Open(path)
	if err != nil {
		return false
	}
	defer file.Close()
	head, _ := io.ReadAll(io.LimitReader(file, 16)) // what cannot be read fails later, as an image
	visible := slices.DeleteFunc(head, func(b byte) bool { return b <= ' ' || b > '~' })
	return strings.HasPrefix(string(visible), "{")
}
