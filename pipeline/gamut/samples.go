package gamut

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/spectral"
	"github.com/tristim/tristim/warn"
)

// SampleSummary describes a set of spectra.
type SampleSummary struct {
	// Categories count the samples used, and Winners the cells that they set.
	Categories map[string]int `json:"categories"`
	Winners    map[string]int `json:"winners"`
	Lightest   Colour         `json:"lightest"`
	Darkest    Colour         `json:"darkest"`
}

func (s *SampleSummary) merge(other *SampleSummary) *SampleSummary {
	if s == nil {
		s = &SampleSummary{Categories: map[string]int{}, Lightest: other.Lightest, Darkest: other.Darkest}
	}
	for category, count := range other.Categories {
		s.Categories[category] += count
	}
	s.extend(other.Lightest)
	s.extend(other.Darkest)
	return s
}

func (s *SampleSummary) extend(c Colour) {
	if c.Lab[0] > s.Lightest.Lab[0] {
		s.Lightest = c
	}
	if c.Lab[0] < s.Darkest.Lab[0] {
		s.Darkest = c
	}
}

func (s *SampleSummary) countWinners(cells []Cell) {
	s.Winners = map[string]int{}
	for category := range s.Categories {
		s.Winners[category] = 0
	}
	for _, cell := range cells {
		if cell.Category != "" {
			s.Winners[cell.Category]++
		}
	}
}

// AddSamples adds the reflectances or Lab values of a file, under a category.
// exclude, if not nil, is asked of each sample's name whether to leave it out.
func (s *Survey) AddSamples(source, category string, set *spectral.Set, exclude func(name string) bool) error {
	s.settleLight()
	s.counts.Total += int64(len(set.Samples))
	s.sources = append(s.sources, source)
	kept := *set
	if exclude != nil {
		kept.Samples = slices.DeleteFunc(slices.Clone(set.Samples), func(sample spectral.Sample) bool { return exclude(sample.Name) })
	}
	if len(kept.Samples) == 0 {
		return nil
	}
	colours, err := s.coloursOf(source, &kept)
	if err != nil {
		return fmt.Errorf("%s: %w", source, err)
	}
	for i, lab := range colours {
		c := Colour{Lab: lab, Source: source, Sample: kept.Samples[i].Name, Category: category}
		if i == 0 {
			s.samples = s.samples.merge(&SampleSummary{Categories: map[string]int{category: len(colours)}, Lightest: c, Darkest: c})
		}
		s.samples.extend(c)
		s.add(c)
		s.counts.Used++
		s.counts.Note(s.solid.Judge(lab, s.conditions.Tolerance))
	}
	return nil
}

// coloursOf lights a file's reflectances. A file of Lab values can only be taken as it is.
func (s *Survey) coloursOf(path string, set *spectral.Set) (colours []colorimetry.Lab, err error) {
	if set.Quantity == spectral.Lab {
		degrees := s.conditions.StandardObserver().Degrees()
		if set.Illuminant != "" && !strings.EqualFold(set.Illuminant, s.conditions.Illuminant) || cmp.Or(set.Observer, 2) != degrees {
			return nil, fmt.Errorf("it has no spectra, and its Lab values are not for %s and the %d° observer", s.conditions.Illuminant, degrees)
		}
		for _, sample := range set.Samples {
			colours = append(colours, *sample.Lab)
		}
		return colours, nil
	}
	spectra, _, err := set.Reflectances()
	if err != nil {
		return nil, err
	}
	var grid []float64
	var weights colorimetry.Weights
	for i, spectrum := range spectra {
		if !slices.Equal(spectrum.Wavelengths, grid) {
			if err := s.checkRange(path, set.Samples[i]); err != nil {
				return nil, err
			}
			grid = spectrum.Wavelengths
			weights = s.conditions.StandardObserver().Weights(grid, s.conditions.Light)
		}
		colours = append(colours, weights.Apply(spectrum.Values).Lab(s.solid.White()))
	}
	return colours, nil
}

// checkRange lets spectra that end as early as Krinov's pass with a warning.
func (s *Survey) checkRange(path string, sample spectral.Sample) error {
	const latestStart, earliestEnd, maxStep = 420, 650, 25
	err := sample.CheckColorimetric()
	first, last := sample.Wavelengths[0], sample.Wavelengths[len(sample.Wavelengths)-1]
	if err == nil || first > latestStart || last < earliestEnd || last-first > maxStep*float64(len(sample.Wavelengths)-1) {
		return err
	}
	s.warnings.Add(warn.Caution("spectrum-range",
		"%s has spectra that cover only %g-%g nm; their ends are held, so their colours are estimates", path, first, last))
	return nil
}
