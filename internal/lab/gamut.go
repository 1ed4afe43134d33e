package lab

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/pipeline/gamut"
	"github.com/tristim/tristim/raster"
)

// GamutRequest asks for one gamut: of images and saved gamuts, of spectra, or of a reference.
// Zero values take those of the first saved gamut, or else the paper's.
type GamutRequest struct {
	// Files are images and saved gamuts or, if Spectra is set, files and folders of spectra, each as PATH or CATEGORY=PATH.
	Files     []string
	Spectra   bool
	Reference string

	// Light is a file that replaces Illuminant.
	Illuminant, Light string
	Adaptation        colorimetry.Adaptation
	MinCount          int
	Tolerance         *float64

	White          *colorimetry.XYZ
	EdgeSlope      float64
	Dilation       *int
	ExcludeRegions []raster.Region
	// Exclude names samples and files of spectra to leave out, and ExcludeList is a file of such names.
	Exclude     []string
	ExcludeList string

	GamutOutputs
}

// GamutConditions are what gamuts must share to be merged.
type GamutConditions struct {
	// Illuminant names the light under which CIELAB and the optimal solid are taken, and Light is its spectrum.
	Illuminant string                 `json:"illuminant"`
	Light      colorimetry.Spectrum   `json:"light"`
	Adaptation colorimetry.Adaptation `json:"adaptation"`
	MinCount   int                    `json:"min_count"`
	Tolerance  float64                `json:"tolerance"`
}

// gamutSurvey gathers the colours of a request's inputs.
type gamutSurvey struct {
	GamutRequest
	conditions GamutConditions
	solid      *gamut.Solid
	gamut      gamut.Gamut
	counts     gamut.Counts
	sources    []string
	simulated  bool
	samples    *SampleSummary
	warnings   []string
}

// Gamut finds a gamut, and writes whatever outputs are asked for.
func Gamut(ctx context.Context, request GamutRequest) (*GamutResult, error) {
	if err := request.check(); err != nil {
		return nil, Invalid(err)
	}
	if err := checkOutputs(append([]string{request.Light, request.ExcludeList}, request.Files...), request.Save, request.Table, request.Mask, request.Report); err != nil {
		return nil, err
	}
	s := &gamutSurvey{GamutRequest: request}
	if err := s.settleConditions(); err != nil {
		return nil, err
	}
	s.solid, s.gamut.MinCount = gamut.NewSolid(s.conditions.Light), s.conditions.MinCount
	if err := s.gather(ctx); err != nil {
		return nil, err
	}
	result := s.result()
	return result, s.writeOutputs(ctx, result)
}

func (r GamutRequest) check() error {
	switch {
	case (r.Reference == "") == (len(r.Files) == 0) || r.Reference != "" && r.Spectra:
		return errors.New("give images, or --spectra with files, or --reference with a name")
	case r.Mask != "" && !r.onlyImage():
		return errors.New("a mask is of exactly one image")
	case !r.Spectra && (len(r.Exclude) > 0 || r.ExcludeList != ""):
		return errors.New("samples can be excluded only from spectra; for images, give --exclude-region")
	case (r.Spectra || r.Reference != "") && (r.White != nil || len(r.ExcludeRegions) > 0):
		return errors.New("only images have a white to replace, or regions to exclude")
	case r.Reference != "" && r.MinCount > 1:
		return errors.New("a reference has no pixels to count")
	}
	return errors.Join(r.imageOptions().Check(), r.GamutOutputs.check())
}

func (r GamutRequest) onlyImage() bool {
	return !r.Spectra && len(r.Files) == 1 && !isSavedGamut(r.Files[0])
}

func (r GamutRequest) imageOptions() gamut.ImageOptions {
	return gamut.ImageOptions{
		EdgeSlope: cmp.Or(r.EdgeSlope, gamut.DefaultEdgeSlope), Dilation: *cmp.Or(r.Dilation, new(gamut.DefaultDilation)),
		Tolerance: *cmp.Or(r.Tolerance, new(gamut.DefaultTolerance)), MinCount: r.MinCount, Exclude: r.ExcludeRegions,
	}
}

func (s *gamutSurvey) settleConditions() (err error) {
	usual := GamutConditions{Illuminant: "D50", Adaptation: colorimetry.VonKries, MinCount: 1, Tolerance: gamut.DefaultTolerance}
	if i := slices.IndexFunc(s.Files, isSavedGamut); i >= 0 && !s.Spectra {
		saved, err := loadGamut(s.Files[i])
		if err != nil {
			return err
		}
		usual = saved.GamutConditions
	}
	c := &s.conditions
	*c = GamutConditions{usual.Illuminant, usual.Light, cmp.Or(s.Adaptation, usual.Adaptation), cmp.Or(s.MinCount, usual.MinCount), *cmp.Or(s.Tolerance, &usual.Tolerance)}
	switch named := s.Illuminant != "" || s.Light != ""; {
	case !named && len(c.Light.Values) > 0:
	case !named && c.Adaptation == colorimetry.NoAdaptation && !s.Spectra && len(s.Files) > 0:
		c.Illuminant, c.Light, err = s.lightOfImage(s.Files[0])
	default:
		c.Illuminant, c.Light, err = readLight(strings.ToUpper(cmp.Or(s.Illuminant, usual.Illuminant)), s.Light)
	}
	return err
}

// lightOfImage returns the light of colours that are not adapted: the plate's spectrum, or else one of its colour temperature.
func (s *gamutSurvey) lightOfImage(path string) (string, colorimetry.Spectrum, error) {
	img, err := OpenImage(path, s.White)
	if err != nil {
		return "", colorimetry.Spectrum{}, err
	}
	defer img.Close()
	if img.Metadata.Light != nil && s.White == nil {
		return "the light of " + filepath.Base(path), *img.Metadata.Light, nil
	}
	light, name, ok := colorimetry.LightLike(img.Metadata.White)
	if !ok {
		return "", light, fmt.Errorf("the white of %s is far from any usual light: name one for the optimal solid with --illuminant or --light", path)
	}
	return name, light, nil
}

func (s *gamutSurvey) gather(ctx context.Context) error {
	switch {
	case s.Spectra:
		return s.addSpectra(ctx)
	case s.Reference != "":
		return s.addReference()
	}
	for _, path := range s.Files {
		add := s.addImage
		if isSavedGamut(path) {
			add = s.addSaved
		}
		if err := add(ctx, path); err != nil {
			return err
		}
	}
	return nil
}

func (s *gamutSurvey) addReference() error {
	reference, err := gamut.FindReference(s.Reference)
	if err != nil {
		return Invalid(err)
	}
	s.sources, s.Name = []string{reference.Name}, cmp.Or(s.Name, reference.Title)
	boundary := reference.Boundary(s.solid, s.conditions.Adaptation)
	for level, row := range boundary {
		for hue, chroma := range row {
			if chroma > 0 {
				s.gamut.Add(gamut.Colour{Lab: boundary.Lab(level, hue), Source: reference.Name})
			}
		}
	}
	return nil
}

func (s *gamutSurvey) addImage(ctx context.Context, path string) error {
	img, err := OpenImage(path, s.White)
	if err != nil {
		return err
	}
	defer img.Close()
	shape, options := img.Shape(), s.imageOptions()
	options.Name, options.White, options.Solid = path, img.Metadata.White, s.solid
	options.Adaptation, options.MinCount, options.Tolerance = s.conditions.Adaptation, s.conditions.MinCount, s.conditions.Tolerance
	if s.Mask != "" {
		options.Verdicts = make([]gamut.Verdict, shape.Width*shape.Height)
	}
	g, counts, err := gamut.FromImage(ctx, img, img.Mask, options)
	if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	for c := range g.Colours() {
		s.gamut.Add(c)
	}
	s.counts.Add(counts)
	s.warnings = append(s.warnings, img.Notes...)
	s.sources, s.simulated = append(s.sources, path), s.simulated || img.Metadata.Simulated
	const fewUsed = 0.1
	if share := float64(counts.Used) / float64(counts.Total); share < fewUsed {
		s.warnings = append(s.warnings, fmt.Sprintf("only %.1f %% of %s is away from edges and flagged pixels: if it is noisy or small, raise --edge-slope", 100*share, path))
	}
	if s.Mask != "" {
		return writeMask(s.Mask, shape, options.Verdicts)
	}
	return nil
}
