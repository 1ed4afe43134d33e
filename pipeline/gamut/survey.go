package gamut

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"path/filepath"
	"slices"

	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/internal/hull"
	"github.com/tristim/tristim/pipeline/xyzimage"
	"github.com/tristim/tristim/warn"
)

// Measure finds the gamut of one image as tristim gamut does. name is recorded as the source of its colours.
func Measure(ctx context.Context, name string, img *xyzimage.Image, options Options) (*Result, error) {
	survey, err := NewSurvey(options)
	if err != nil {
		return nil, err
	}
	if err := survey.AddImage(ctx, name, img, nil); err != nil {
		return nil, err
	}
	return survey.Result(), nil
}

// Survey merges the colours of images, spectra and saved gamuts into one gamut.
type Survey struct {
	options    Options
	conditions Conditions
	// solid is nil until the light is settled.
	solid     *Solid
	gamut     Gamut
	hull      hull.Builder
	counts    Counts
	sources   []string
	simulated bool
	samples   *SampleSummary
	images    []ImageSummary
	colourful Colourful
	beyond    SurelyBeyond
	warnings  warn.List
	// verdict is that of the worst calibration among the images.
	verdict *xyzimage.Verdict
}

// NewSurvey returns an empty survey.
func NewSurvey(options Options) (*Survey, error) {
	if err := options.Check(); err != nil {
		return nil, err
	}
	conditions, err := options.conditions()
	if err != nil {
		return nil, err
	}
	s := &Survey{options: options, conditions: conditions, gamut: Gamut{MinCount: conditions.MinCount}}
	if len(conditions.Light.Values) > 0 {
		s.setLight(conditions.Illuminant, conditions.Light)
	}
	return s, nil
}

func (s *Survey) setLight(name string, light colorimetry.Spectrum) {
	s.conditions.Illuminant = name
	s.conditions.Light = light
	s.solid = s.conditions.Solid()
}

// settleLight takes the default light, unless there is one already.
func (s *Survey) settleLight() {
	if s.solid == nil {
		s.setLight(defaultIlluminant, defaultLight())
	}
}

// takeLightOf sets the light of colours that are not adapted: the plate's spectrum, or else one of its colour temperature.
func (s *Survey) takeLightOf(name string, metadata xyzimage.Metadata) error {
	if metadata.Light != nil {
		s.setLight("the light of "+filepath.Base(name), *metadata.Light)
		return nil
	}
	light, standIn, ok := colorimetry.LightLike(metadata.White)
	if !ok {
		return fmt.Errorf("the white of %s is far from any usual light: name one for the optimal solid with --illuminant or --light", name)
	}
	s.setLight(standIn, light)
	return nil
}

// AddImage adds an image's colours. verdicts, if not nil, receives one for each pixel, row by row.
func (s *Survey) AddImage(ctx context.Context, name string, img *xyzimage.Image, verdicts []Verdict) error {
	if err := s.conditions.checkObserver(cmp.Or(img.Metadata.Observer, 2)); err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	if s.solid == nil {
		if err := s.takeLightOf(name, img.Metadata); err != nil {
			return err
		}
	}
	options := s.options.forImages()
	options.Name = name
	options.White = img.Metadata.White
	options.Solid = s.solid
	options.Verdicts = verdicts
	found, err := measureScene(ctx, img, options, s.options.edges())
	if err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	for c := range found.gamut().Colours() {
		s.gamut.Add(c)
	}
	for _, corner := range found.hull.Hull().Vertices {
		s.hull.Add(corner)
	}
	s.counts.Add(found.counts)
	s.colourful.add(found.usage.colourful)
	s.beyond.add(found.beyond.summary(found.counts.Used))
	s.images = append(s.images, found.summary)
	s.sources = append(s.sources, name)
	s.simulated = s.simulated || img.Metadata.Simulated
	s.warnings.Add(img.AllWarnings().About(name)...)
	s.addVerdict(img.Metadata.Calibration.Verdict)
	s.warnings.Add(found.warnings()...)
	return nil
}

func (s *Survey) add(c Colour) {
	s.gamut.Add(c)
	s.hull.Add(c.Lab)
}

// AddReference adds the boundary of a known gamut.
func (s *Survey) AddReference(reference Reference) error {
	if reference.Name != Optimal {
		if err := s.conditions.checkObserver(2); err != nil {
			return fmt.Errorf("%s: %w", reference.Title, err)
		}
	}
	s.settleLight()
	s.sources = append(s.sources, reference.Name)
	boundary := reference.Boundary(s.solid, s.conditions.Adaptation)
	for level, row := range boundary {
		for hue, chroma := range row {
			if chroma > 0 {
				s.add(Colour{Lab: boundary.Lab(level, hue), Source: reference.Name})
			}
		}
	}
	return nil
}

// Merge adds an earlier result, which must have been found under the same [Conditions]. name is for messages.
func (s *Survey) Merge(name string, saved *Result) error {
	if s.solid == nil {
		s.setLight(saved.Illuminant, saved.Light)
	}
	if !saved.matches(s.conditions) {
		return fmt.Errorf("%s cannot be merged or compared: it was found with %s, and this gamut has %s", name, saved.describe(), s.conditions.describe())
	}
	for c := range saved.Gamut().Colours() {
		s.gamut.Add(c)
	}
	for _, corner := range saved.HullVertices {
		s.hull.Add(corner)
	}
	s.counts.Add(saved.Counts)
	s.colourful.add(saved.Colourful)
	s.beyond.add(saved.SurelyBeyondCounts)
	s.images = append(s.images, saved.Images...)
	s.sources = append(s.sources, saved.Sources...)
	s.simulated = s.simulated || saved.Simulated
	// These two are about a whole gamut, and are found again for the merged one.
	s.warnings.Add(slices.DeleteFunc(warn.Merge(saved.Warnings, saved.WarningDetails), func(w warn.Warning) bool {
		return w.Code == "gamut-hollow" || w.Code == "gamut-methods-differ"
	})...)
	s.addVerdict(saved.CalibrationVerdict)
	if saved.Samples != nil {
		s.samples = s.samples.merge(saved.Samples)
	}
	return nil
}

// addVerdict keeps the worse verdict: a failure before a pass, and then the greater error. An unknown error is the greatest.
func (s *Survey) addVerdict(v *xyzimage.Verdict) {
	meanError := func(v *xyzimage.Verdict) float64 {
		if v.CrossValidated == nil {
			return math.Inf(1)
		}
		return v.CrossValidated.Mean
	}
	switch {
	case v == nil:
	case s.verdict == nil, s.verdict.Pass && !v.Pass, s.verdict.Pass == v.Pass && meanError(v) > meanError(s.verdict):
		s.verdict = v
	}
}
