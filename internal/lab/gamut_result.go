package lab

import (
	"context"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/internal/jsonfile"
	"github.com/tristim/tristim/internal/report"
	"github.com/tristim/tristim/pipeline/gamut"
)

const gamutFormat, gamutVersion = "tristim-gamut", 1

// GamutResult is a gamut and its figures. As a file, it is a saved gamut that can be merged with others.
type GamutResult struct {
	Format    string    `json:"format"`
	Version   int       `json:"version"`
	Lightness []float64 `json:"lightness"`
	Hue       []float64 `json:"hue"`
	// Chroma has a row for each lightness, with nil for an empty cell.
	Chroma [][]*float64 `json:"chroma"`
	Area   []float64    `json:"area"`
	Volume float64      `json:"volume"`
	// Efficiency, and AreaEfficiency for each lightness from 5 to 95, are percentages of the optimal solid.
	Efficiency     float64   `json:"efficiency"`
	AreaEfficiency []float64 `json:"area_efficiency"`
	// EmptyCells are counted from L* 5 to 95.
	FilledCells int                   `json:"filled_cells"`
	EmptyCells  int                   `json:"empty_cells"`
	References  map[string]Comparison `json:"references"`
	// Counts are of pixels or samples. BeyondOptimal and AboveWhite are percentages of those used.
	Counts        gamut.Counts   `json:"counts"`
	BeyondOptimal float64        `json:"beyond_optimal"`
	AboveWhite    float64        `json:"above_white"`
	Samples       *SampleSummary `json:"samples,omitempty"`
	Sources       []string       `json:"sources"`
	Simulated     bool           `json:"simulated"`
	GamutConditions
	// Cells hold the colour that sets each filled cell. Reserves are the other colours that a minimum count needs.
	Cells    []Cell         `json:"cells"`
	Reserves []gamut.Colour `json:"reserves,omitempty"`
	// Plots and Files name what was written into the folder of plots.
	Plots    []string `json:"plots,omitempty"`
	Files    []string `json:"files,omitempty"`
	Warnings []string `json:"warnings"`

	section *report.Scene
}

// Comparison is with a reference, as percentages of its volume.
type Comparison struct {
	Coverage float64 `json:"coverage"`
	Excess   float64 `json:"excess"`
}

// Cell is a filled cell.
type Cell struct {
	Lightness float64 `json:"lightness"`
	Hue       float64 `json:"hue"`
	gamut.Colour
}

func (s *gamutSurvey) result() *GamutResult {
	boundary, optimal := s.gamut.Boundary(), s.solid.Boundary()
	used := float64(max(s.counts.Used, 1))
	r := &GamutResult{
		Format: gamutFormat, Version: gamutVersion, Hue: colorimetry.Grid(0, 360-gamut.HueStep, gamut.HueStep),
		Volume: boundary.Volume(), Efficiency: boundary.Efficiency(optimal), References: map[string]Comparison{},
		Counts: s.counts, BeyondOptimal: 100 * float64(s.counts.Beyond) / used, AboveWhite: 100 * float64(s.counts.AboveWhite) / used,
		Samples: s.samples, Sources: s.sources, Simulated: s.simulated, GamutConditions: s.conditions, Cells: []Cell{}, Warnings: warnings(s.warnings),
	}
	for level := range boundary {
		r.addLevel(&s.gamut, level)
		r.Area = append(r.Area, boundary.Area(level))
		if level < len(optimal) {
			r.AreaEfficiency = append(r.AreaEfficiency, 100*boundary.Area(level)/optimal.Area(level))
		}
	}
	if r.Samples != nil {
		r.Samples.countWinners(r.Cells)
	}
	if r.MinCount > 1 {
		r.Reserves = reserves(&s.gamut)
	}
	for _, reference := range gamut.References() {
		var c Comparison
		c.Coverage, c.Excess = boundary.Compare(reference.Boundary(s.solid, r.Adaptation))
		r.References[reference.Name] = c
	}
	return r
}

func (r *GamutResult) addLevel(g *gamut.Gamut, level int) {
	row := make([]*float64, gamut.Hues)
	for hue := range row {
		c, filled := g.At(level, hue)
		if filled {
			row[hue], r.Cells = new(c.Chroma()), append(r.Cells, Cell{gamut.Lightness(level), r.Hue[hue], c})
			r.FilledCells++
		} else if level < gamut.SurfaceLevels {
			r.EmptyCells++
		}
	}
	r.Lightness, r.Chroma = append(r.Lightness, gamut.Lightness(level)), append(r.Chroma, row)
}

// reserves returns the colours that are held, but for the one that sets each filled cell.
func reserves(g *gamut.Gamut) (others []gamut.Colour) {
	ahead := map[[2]int]int{}
	for c := range g.Colours() {
		level, hue, _ := gamut.CellOf(c.Lab)
		if ahead[[2]int{level, hue}]++; ahead[[2]int{level, hue}] < g.MinCount {
			others = append(others, c)
		}
	}
	return others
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
	return strings.HasPrefix(string(slices.DeleteFunc(head, func(b byte) bool { return b <= ' ' || b > '~' })), "{")
}

func loadGamut(path string) (*GamutResult, error) {
	saved, err := jsonfile.Read[GamutResult](path, "saved gamut", gamutVersion)
	if err != nil {
		return nil, err
	}
	light := saved.Light
	if saved.Format != gamutFormat || saved.MinCount < 1 || saved.MinCount > gamut.MostMinCount || len(light.Values) == 0 ||
		len(light.Values) != len(light.Wavelengths) || !slices.IsSorted(light.Wavelengths) || !colorimetry.CIE1931.Radiance(light).IsWhite() {
		return nil, fmt.Errorf("%s is neither an image nor a saved gamut", path)
	}
	return saved, nil
}

func (s *gamutSurvey) addSaved(_ context.Context, path string) error {
	saved, err := loadGamut(path)
	if err != nil {
		return err
	}
	a, b := saved.GamutConditions, s.conditions
	if !slices.Equal(a.Light.Values, b.Light.Values) || a.Adaptation != b.Adaptation || a.MinCount != b.MinCount || a.Tolerance != b.Tolerance {
		describe := func(c GamutConditions) string {
			return fmt.Sprintf("%s, adaptation %s, minimum count %d, tolerance %g", c.Illuminant, c.Adaptation, c.MinCount, c.Tolerance)
		}
		return fmt.Errorf("%s cannot be merged: it was found with %s, and this gamut has %s", path, describe(a), describe(b))
	}
	for _, c := range saved.Reserves {
		s.gamut.Add(c)
	}
	for _, cell := range saved.Cells {
		s.gamut.Add(cell.Colour)
	}
	s.counts.Add(saved.Counts)
	s.sources, s.simulated = append(s.sources, saved.Sources...), s.simulated || saved.Simulated
	if saved.Samples != nil {
		s.samples = s.samples.merge(saved.Samples)
	}
	return nil
}
