package lab

import (
	"cmp"
	"context"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/internal/textfile"
	"github.com/tristim/tristim/pipeline/gamut"
	"github.com/tristim/tristim/spectral"
	"github.com/tristim/tristim/spectral/specfile"
)

// SampleSummary describes a set of spectra.
type SampleSummary struct {
	// Categories count the samples used, and Winners the cells that they set.
	Categories map[string]int `json:"categories"`
	Winners    map[string]int `json:"winners"`
	Lightest   gamut.Colour   `json:"lightest"`
	Darkest    gamut.Colour   `json:"darkest"`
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

func (s *SampleSummary) extend(c gamut.Colour) {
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

// spectraFile is a file of spectra and the category of its samples.
type spectraFile struct{ path, category string }

func stem(path string) string { return strings.TrimSuffix(filepath.Base(path), filepath.Ext(path)) }

// notSpectra matches what a folder of spectra may hold besides them.
var notSpectra = regexp.MustCompile(`(?i)^(\.|readme|licen[cs]e|thumbs\.db$|desktop\.ini$)|\.(md|pdf|png|jpe?g)$`)

// listSpectra expands an input. A file's category is the one given, or else the folder directly below the input
// that holds it, or else its own name.
func listSpectra(input string) (files []spectraFile, err error) {
	category, root, named := strings.Cut(input, "=")
	if !named || exists(input) {
		category, root = "", input
	}
	if info, err := os.Stat(root); err != nil || !info.IsDir() {
		return []spectraFile{{root, cmp.Or(category, stem(root))}}, nil //nolint:nilerr // reading it names the fault
	}
	err = fs.WalkDir(os.DirFS(root), ".", func(path string, entry fs.DirEntry, err error) error {
		switch skip := err == nil && path != "." && notSpectra.MatchString(entry.Name()); {
		case skip && entry.IsDir():
			return fs.SkipDir
		case err == nil && !skip && !entry.IsDir():
			folder, _, nested := strings.Cut(path, "/")
			if !nested {
				folder = stem(path)
			}
			files = append(files, spectraFile{filepath.Join(root, path), cmp.Or(category, folder)})
		}
		return err
	})
	return files, err
}

// exclusions are names in lower case, each with whether it has matched anything.
type exclusions map[string]bool

func (s *gamutSurvey) readExclusions() (exclusions, error) {
	names := s.Exclude
	if s.ExcludeList != "" {
		text, err := textfile.Read(s.ExcludeList)
		if err != nil {
			return nil, err
		}
		names = slices.Concat(names, strings.Split(text, "\n"))
	}
	all := exclusions{}
	for _, name := range names {
		if name = strings.ToLower(strings.Trim(name, " \t\",;")); name != "" && !strings.HasPrefix(name, "#") {
			all[name] = false
		}
	}
	return all, nil
}

func (e exclusions) match(names ...string) (found bool) {
	for _, name := range names {
		if _, listed := e[strings.ToLower(name)]; listed {
			e[strings.ToLower(name)], found = true, true
		}
	}
	return found
}

func (s *gamutSurvey) addSpectra(ctx context.Context) error {
	excluded, err := s.readExclusions()
	if err != nil {
		return err
	}
	for _, input := range s.Files {
		files, err := listSpectra(input)
		for _, file := range files {
			if err = cmp.Or(err, ctx.Err()); err == nil && !excluded.match(file.path, filepath.Base(file.path), stem(file.path), file.category) {
				err = s.addSpectraFile(file, excluded)
			}
		}
		if err != nil {
			return err
		}
	}
	for _, name := range slices.Sorted(maps.Keys(excluded)) {
		if !excluded[name] {
			return fmt.Errorf("%q is to be left out, but no sample, file or category has that name: write SAMPLE, FILE, CATEGORY, FILE:SAMPLE or CATEGORY:SAMPLE", name)
		}
	}
	if s.samples == nil {
		return fmt.Errorf("%s: there are no samples to use", strings.Join(s.Files, ", "))
	}
	return nil
}

func (s *gamutSurvey) addSpectraFile(file spectraFile, excluded exclusions) error {
	set, err := specfile.Read(file.path)
	if err != nil {
		return err
	}
	s.counts.Total, s.sources = s.counts.Total+int64(len(set.Samples)), append(s.sources, file.path)
	if len(excluded) > 0 {
		set.Samples = slices.DeleteFunc(set.Samples, func(sample spectral.Sample) bool {
			return excluded.match(sample.Name, filepath.Base(file.path)+":"+sample.Name, stem(file.path)+":"+sample.Name, file.category+":"+sample.Name)
		})
	}
	if len(set.Samples) == 0 {
		return nil
	}
	colours, err := s.coloursOf(file.path, set)
	if err != nil {
		return fmt.Errorf("%s: %w", file.path, err)
	}
	for i, lab := range colours {
		c := gamut.Colour{Lab: lab, Source: file.path, Sample: set.Samples[i].Name, Category: file.category}
		if i == 0 {
			s.samples = s.samples.merge(&SampleSummary{Categories: map[string]int{file.category: len(colours)}, Lightest: c, Darkest: c})
		}
		s.samples.extend(c)
		s.gamut.Add(c)
		s.counts.Used++
		s.counts.Note(s.solid.Judge(lab, s.conditions.Tolerance))
	}
	return nil
}

// coloursOf lights a file's reflectances. A file of Lab values can only be taken as it is.
func (s *gamutSurvey) coloursOf(path string, set *spectral.Set) (colours []colorimetry.Lab, err error) {
	if set.Quantity == spectral.Lab {
		if set.Illuminant != "" && !strings.EqualFold(set.Illuminant, s.conditions.Illuminant) || set.Observer == 10 {
			return nil, fmt.Errorf("it has no spectra, and its Lab values are not for %s and the 2° observer", s.conditions.Illuminant)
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
			grid, weights = spectrum.Wavelengths, colorimetry.CIE1931.Weights(spectrum.Wavelengths, s.conditions.Light)
		}
		colours = append(colours, weights.Apply(spectrum.Values).Lab(s.solid.White()))
	}
	return colours, nil
}

// checkRange lets spectra that end as early as Krinov's pass with a warning.
func (s *gamutSurvey) checkRange(path string, sample spectral.Sample) error {
	const latestStart, earliestEnd, widestStep = 420, 650, 25
	err := sample.CheckColorimetric()
	first, last := sample.Wavelengths[0], sample.Wavelengths[len(sample.Wavelengths)-1]
	if err == nil || first > latestStart || last < earliestEnd || last-first > widestStep*float64(len(sample.Wavelengths)-1) {
		return err
	}
	s.warnings = append(s.warnings, fmt.Sprintf("%s has spectra that cover only %g-%g nm; their ends are held, so their colours are estimates", path, first, last))
	return nil
}
