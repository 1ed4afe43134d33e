package gamut

import (
	"fmt"
	"slices"

	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/internal/atomicfile"
	"github.com/tristim/tristim/internal/jsonfile"
	"github.com/tristim/tristim/pipeline/xyzimage"
	"github.com/tristim/tristim/warn"
)

const (
	formatName    = "tristim-gamut"
	formatVersion = 1
)

// Result is a gamut and its figures. As a file, it is a saved gamut that can be merged with others.
type Result struct {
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
	Counts        Counts         `json:"counts"`
	BeyondOptimal float64        `json:"beyond_optimal"`
	AboveWhite    float64        `json:"above_white"`
	Samples       *SampleSummary `json:"samples,omitempty"`
	Sources       []string       `json:"sources"`
	Simulated     bool           `json:"simulated"`
	Conditions
	// Cells hold the colour that sets each filled cell. Reserves are the other colours that a minimum count needs.
	Cells          []Cell    `json:"cells"`
	Reserves       []Colour  `json:"reserves,omitempty"`
	Warnings       []string  `json:"warnings"`
	WarningDetails warn.List `json:"warning_details"`
	// CalibrationVerdict is the worst that any of the images records.
	CalibrationVerdict *xyzimage.Verdict `json:"calibration_verdict,omitempty"`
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
	Colour
}

// Result returns the gamut of all that has been added.
func (s *Survey) Result() *Result {
	s.settleLight()
	boundary, optimal := s.gamut.Boundary(), s.solid.Boundary()
	used := float64(max(s.counts.Used, 1))
	r := &Result{
		Format:         formatName,
		Version:        formatVersion,
		Hue:            colorimetry.Grid(0, 360-HueStep, HueStep),
		Volume:         boundary.Volume(),
		Efficiency:     boundary.Efficiency(optimal),
		References:     map[string]Comparison{},
		Counts:         s.counts,
		BeyondOptimal:  100 * float64(s.counts.Beyond) / used,
		AboveWhite:     100 * float64(s.counts.AboveWhite) / used,
		Sources:        slices.Clone(s.sources),
		Simulated:      s.simulated,
		Conditions:     s.conditions,
		Cells:          []Cell{},
		Reserves:       reserves(&s.gamut),
		Warnings:       []string{},
		WarningDetails: warn.List{},
	}
	warn.Record(&r.Warnings, &r.WarningDetails, s.warnings...)
	r.CalibrationVerdict = s.verdict
	for level := range boundary {
		r.addLevel(&s.gamut, level)
		r.Area = append(r.Area, boundary.Area(level))
		if level < len(optimal) {
			r.AreaEfficiency = append(r.AreaEfficiency, 100*boundary.Area(level)/optimal.Area(level))
		}
	}
	if s.samples != nil {
		r.Samples = r.Samples.merge(s.samples)
		r.Samples.countWinners(r.Cells)
	}
	for _, reference := range References() {
		var c Comparison
		c.Coverage, c.Excess = boundary.Compare(reference.Boundary(s.solid, r.Adaptation))
		r.References[reference.Name] = c
	}
	return r
}

func (r *Result) addLevel(g *Gamut, level int) {
	row := make([]*float64, Hues)
	for hue := range row {
		c, filled := g.At(level, hue)
		if filled {
			row[hue] = new(c.Chroma())
			r.Cells = append(r.Cells, Cell{Lightness: Lightness(level), Hue: r.Hue[hue], Colour: c})
			r.FilledCells++
		} else if level < SurfaceLevels {
			r.EmptyCells++
		}
	}
	r.Lightness = append(r.Lightness, Lightness(level))
	r.Chroma = append(r.Chroma, row)
}

// reserves returns the colours that are held, but for the one that sets each filled cell.
func reserves(g *Gamut) (others []Colour) {
	for _, level := range g.cells {
		for _, cell := range level {
			others = append(others, cell[:min(len(cell), g.MinCount-1)]...)
		}
	}
	return others
}

// Gamut returns the result's cells as a gamut.
func (r *Result) Gamut() *Gamut {
	g := &Gamut{MinCount: r.MinCount}
	for _, c := range r.Reserves {
		g.Add(c)
	}
	for _, cell := range r.Cells {
		g.Add(cell.Colour)
	}
	return g
}

// Save writes the result atomically, as a saved gamut.
func (r *Result) Save(path string) error { return atomicfile.WriteJSON(path, r) }

// Load reads a saved gamut.
func Load(path string) (*Result, error) {
	saved, err := jsonfile.Read[Result](path, "saved gamut", formatVersion)
	if err != nil {
		return nil, err
	}
	if saved.Format != formatName || saved.MinCount < 1 || saved.MinCount > MostMinCount || !isUsableLight(saved.Light) {
		return nil, fmt.Errorf("%s is neither an image nor a saved gamut", path)
	}
	return saved, nil
}
