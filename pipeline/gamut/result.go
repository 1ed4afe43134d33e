package gamut

import (
	"slices"
	"strings"
	"sync"

	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/pipeline/xyzimage"
	"github.com/tristim/tristim/warn"
)

const (
	formatName    = "tristim-gamut"
	formatVersion = 2
	// paperVersion is that of a gamut for the 2° observer with no image but of [PaperEdges], which is all that its readers know how to merge.
	paperVersion = 1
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
	// HullVolume is that of the convex hull of the colours used, in CIELAB, and HullVertices are its corners.
	HullVolume   float64           `json:"hull_volume"`
	HullVertices []colorimetry.Lab `json:"hull_vertices"`
	// Hollow says that empty or nearly grey cells make Volume and the figures that rest on it misleading, so that the hull should lead.
	Hollow bool `json:"hollow"`
	// Efficiency, and AreaEfficiency for each lightness from 5 to 95, are percentages of the optimal solid.
	Efficiency     float64   `json:"efficiency"`
	AreaEfficiency []float64 `json:"area_efficiency"`
	// EmptyCells are counted from L* 5 to 95.
	FilledCells int                   `json:"filled_cells"`
	EmptyCells  int                   `json:"empty_cells"`
	References  map[string]Comparison `json:"references"`
	// Counts are of pixels or samples. BeyondOptimal and AboveWhite are percentages of those used.
	Counts        Counts  `json:"counts"`
	BeyondOptimal float64 `json:"beyond_optimal"`
	AboveWhite    float64 `json:"above_white"`
	// SurelyBeyondOptimal is the percentage that is beyond by more than the calibration's error and the noise, and
	// LightFactor the light that would explain them. Both are nil without images.
	SurelyBeyondOptimal *float64     `json:"surely_beyond_optimal,omitempty"`
	LightFactor         *LightFactor `json:"light_factor,omitempty"`
	SurelyBeyondCounts  SurelyBeyond `json:"surely_beyond_counts,omitzero"`
	// ColourfulUsed is the percentage of the colourful pixels that was used; nil if there are none.
	ColourfulUsed *float64  `json:"colourful_used,omitempty"`
	Colourful     Colourful `json:"colourful_counts,omitzero"`
	// Edges names the way in which the images' pixels were chosen, or several, joined by "+".
	Edges  string         `json:"edges,omitempty"`
	Images []ImageSummary `json:"images,omitempty"`

	Samples   *SampleSummary `json:"samples,omitempty"`
	Sources   []string       `json:"sources"`
	Simulated bool           `json:"simulated"`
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
	// HullCoverage and HullExcess are the same for the hull.
	HullCoverage float64 `json:"hull_coverage"`
	HullExcess   float64 `json:"hull_excess"`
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
	boundary := s.gamut.Boundary()
	used := float64(max(s.counts.Used, 1))
	envelope := newEnvelope(s.hull.Hull(), len(boundary))
	references := s.compareWithReferences(boundary, envelope)
	optimal := s.solid.Boundary()
	r := &Result{
		Format:         formatName,
		Version:        paperVersion,
		Hue:            colorimetry.Grid(0, 360-HueStep, HueStep),
		Volume:         boundary.Volume(),
		HullVolume:     envelope.Volume(),
		HullVertices:   envelope.colours(),
		Efficiency:     boundary.Efficiency(optimal),
		References:     references,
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
	if r.Observer != 0 {
		r.Version = formatVersion
	}
	r.addImages(s)
	r.checkHollow()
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
	return r
}

// compareWithReferences works on all cores, since it is a good part of the time that one image takes.
func (s *Survey) compareWithReferences(cells Boundary, envelope envelope) map[string]Comparison {
	references := s.conditions.Comparable()
	comparisons := make([]Comparison, len(references))
	var group sync.WaitGroup
	for i, reference := range references {
		group.Go(func() {
			c, theirs := &comparisons[i], reference.Boundary(s.solid, s.conditions.Adaptation)
			c.Coverage, c.Excess = cells.Compare(theirs)
			c.HullCoverage, c.HullExcess = envelope.compare(theirs)
		})
	}
	group.Wait()
	byName := map[string]Comparison{}
	for i, reference := range references {
		byName[reference.Name] = comparisons[i]
	}
	return byName
}

// checkHollow compares the two volumes. A well-filled gamut, such as an RGB space, has four fifths of its hull's or more.
func (r *Result) checkHollow() {
	const leastShare = 0.7
	r.Hollow = r.Volume < leastShare*r.HullVolume
	if r.Hollow {
		warn.Record(&r.Warnings, &r.WarningDetails, warn.Note("gamut-hollow", "many cells are empty or nearly grey, which draws their "+
			"polygons in to the grey axis: the cells' volume, efficiency and coverage understate the gamut, so go by the hull"))
	}
}

// addImages fills in what only images have.
func (r *Result) addImages(s *Survey) {
	r.Images = slices.Clone(s.images)
	r.Colourful = s.colourful
	if s.colourful.Total > 0 {
		r.ColourfulUsed = new(s.colourful.usedShare())
	}
	r.SurelyBeyondCounts.add(s.beyond)
	if s.beyond.Judged > 0 {
		r.SurelyBeyondOptimal = new(100 * float64(s.beyond.Pixels) / float64(s.beyond.Judged))
		r.LightFactor = s.beyond.lightFactor()
	}
	var methods []string
	for _, image := range s.images {
		methods = append(methods, string(image.Edges))
		if image.Edges != PaperEdges {
			r.Version = formatVersion
		}
	}
	slices.Sort(methods)
	methods = slices.Compact(methods)
	r.Edges = strings.Join(methods, "+")
	if len(methods) > 1 {
		warn.Record(&r.Warnings, &r.WarningDetails, warn.Caution("gamut-methods-differ",
			"this gamut merges images whose pixels were chosen by different methods (%s): measure them all in one way",
			strings.Join(methods, ", ")))
	}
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
