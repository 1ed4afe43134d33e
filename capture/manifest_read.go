package capture

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/internal/yamlfile"
	"github.com/tristim/tristim/raster"
	"github.com/tristim/tristim/spectral"
)

// minFilters is the fewest filters from which XYZ can be had.
const minFilters = 3

// ErrIncomplete is the fault of a shoot that was begun and not finished.
var ErrIncomplete = errors.New("the shoot is incomplete: finish it with tristim shoot --resume")

func parseManifest(text string) (Manifest, error) {
	var m Manifest
	if err := yamlfile.DecodeVersioned(text, newestVersion, &m); err != nil {
		return m, err
	}
	m.normalise()
	if m.Incomplete {
		return m, ErrIncomplete
	}
	return m, m.check()
}

// normalise settles the letter case of keywords, and spells each filter as its first frame does.
func (m *Manifest) normalise() {
	spelling := map[string]string{}
	for i := range m.Frames {
		f := &m.Frames[i]
		f.Kind = FrameKind(strings.ToLower(string(f.Kind)))
		if f.Kind == "" {
			f.Kind = Light
		}
		key := strings.ToLower(f.Filter)
		_, seen := spelling[key]
		if !seen {
			spelling[key] = f.Filter
		}
		f.Filter = spelling[key]
	}
	for i := range m.Charts {
		m.Charts[i].Quantity = spectral.Quantity(strings.ToLower(string(m.Charts[i].Quantity)))
	}
}

// Filters returns the filters of the light frames, in the order in which they are first listed.
func (m *Manifest) Filters() []string {
	var filters []string
	for _, f := range m.Frames {
		if f.Kind == Light && !slices.Contains(filters, f.Filter) {
			filters = append(filters, f.Filter)
		}
	}
	return filters
}

// FramesOf returns the frames of one kind that name the given filter; "" selects those that name none.
func (m *Manifest) FramesOf(kind FrameKind, filter string) []Frame {
	return slices.DeleteFunc(slices.Clone(m.Frames), func(f Frame) bool { return f.Kind != kind || f.Filter != filter })
}

func (m *Manifest) check() error {
	if !isAmount(m.Saturation) || m.BlackLevel != nil && !isAmount(*m.BlackLevel) {
		return errors.New("saturation and black_level must be counts, not negative")
	}
	if m.Illuminant != "" {
		if _, err := colorimetry.Illuminant(m.Illuminant); err != nil {
			return err
		}
	}
	return errors.Join(m.Gain.Check(), m.checkFrames(), m.WhitePlate.check(), m.checkCharts())
}

func isAmount(v float64) bool { return v >= 0 && !math.IsInf(v, 0) }

func (m *Manifest) checkFrames() error {
	filters := m.Filters()
	for i, f := range m.Frames {
		switch {
		case f.File == "":
			return fmt.Errorf("frame %d names no file", i+1)
		case f.Kind != Light && f.Kind != Flat && f.Kind != Dark:
			return fmt.Errorf("frame %s: unknown kind %q: use light, flat or dark", f.File, f.Kind)
		case f.Kind == Light && f.Filter == "":
			return fmt.Errorf("frame %s names no filter", f.File)
		case !isAmount(float64(f.Exposure)):
			return fmt.Errorf("frame %s: the exposure must be a positive number of seconds", f.File)
		case f.Gain.Check() != nil:
			return fmt.Errorf("frame %s: %w", f.File, f.Gain.Check())
		case f.Page < 0:
			return fmt.Errorf("frame %s: pages are counted from 1", f.File)
		case f.BlackLevel != nil && !isAmount(*f.BlackLevel):
			return fmt.Errorf("frame %s: black_level must be a count, not negative", f.File)
		case f.Kind == Flat && f.Filter != "" && !slices.Contains(filters, f.Filter):
			return fmt.Errorf("flat %s is for filter %q, but the light frames have %s", f.File, f.Filter, strings.Join(filters, ", "))
		}
	}
	if len(filters) < minFilters || len(filters) > raster.MaxChannels {
		return fmt.Errorf("the light frames have %d filters, but a shoot takes from %d to %d", len(filters), minFilters, raster.MaxChannels)
	}
	return m.checkExposures()
}

// checkExposures lets exposures be left out only where that cannot put frames on different scales.
func (m *Manifest) checkExposures() error {
	timed := slices.ContainsFunc(m.Frames, func(f Frame) bool { return f.Kind == Light && f.Exposure > 0 })
	for _, f := range m.Frames {
		if f.Kind != Light || f.Exposure > 0 {
			continue
		}
		if len(m.FramesOf(Light, f.Filter)) > 1 {
			return fmt.Errorf("frame %s needs an exposure, because filter %s has several frames", f.File, f.Filter)
		}
		if timed {
			return fmt.Errorf("frame %s needs an exposure, because other light frames have one", f.File)
		}
	}
	return nil
}

func (p *WhitePlate) check() error {
	switch {
	case p == nil:
		return nil
	case p.Spectrum != "" && p.XYZ != nil:
		return errors.New("white_plate has both a spectrum and xyz: keep one")
	case p.XYZ != nil && !p.XYZ.IsWhite():
		return fmt.Errorf("white_plate: xyz %v is not a white: all three values must be positive", *p.XYZ)
	}
	if err := p.SpectrumOptions().Check(); err != nil {
		return fmt.Errorf("white_plate: %w", err)
	}
	return p.Reflectance.Check()
}

func (m *Manifest) checkCharts() error {
	quantities := []spectral.Quantity{spectral.Unknown, spectral.Radiance, spectral.Reflectance, spectral.XYZ, spectral.Lab, transmittance, absorbance}
	for i, c := range m.Charts {
		if c.Layout == "" {
			return fmt.Errorf("chart %d has no layout: give colorchecker24, or rows x columns such as 5x8", i+1)
		}
		if !slices.Contains(quantities, c.Quantity) {
			return fmt.Errorf("chart %d: unknown quantity %q: use radiance, reflectance, absorbance, xyz or lab", i+1, c.Quantity)
		}
		if err := c.ReferenceOptions().Check(); err != nil {
			return fmt.Errorf("chart %d: %w", i+1, err)
		}
	}
	return nil
}

// Files returns the name of every file that the manifest refers to.
func (m *Manifest) Files() []string {
	var files []string
	for _, f := range m.Frames {
		files = append(files, f.File)
	}
	if m.WhitePlate != nil {
		files = append(files, m.WhitePlate.Spectrum, m.WhitePlate.Reflectance.File())
	}
	for _, c := range m.Charts {
		files = append(files, c.Reference)
	}
	return slices.DeleteFunc(files, func(name string) bool { return name == "" })
}
