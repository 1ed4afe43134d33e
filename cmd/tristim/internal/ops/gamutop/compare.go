package gamutop

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/tristim/tristim/cmd/tristim/internal/ops"
	"github.com/tristim/tristim/cmd/tristim/internal/plots"
	"github.com/tristim/tristim/cmd/tristim/internal/report"
	"github.com/tristim/tristim/internal/atomicfile"
	"github.com/tristim/tristim/internal/hull"
	"github.com/tristim/tristim/internal/textfile"
	"github.com/tristim/tristim/pipeline/gamut"
	"github.com/tristim/tristim/warn"
)

// Comparison is several gamuts side by side, and what was written of them.
type Comparison struct {
	Names  []string  `json:"names"`
	Gamuts []*Result `json:"gamuts"`
	// SharedVolume has a row and a column for each gamut: the volume that lies in both hulls.
	SharedVolume [][]float64 `json:"shared_volume"`
	Written
	warn.Log
}

// Compare finds a gamut for each of a request's files, all under the same light and adaptation.
func Compare(ctx context.Context, request Request) (*Comparison, error) {
	if err := request.checkComparison(); err != nil {
		return nil, ops.Invalid(err)
	}
	if err := request.checkOutputs(); err != nil {
		return nil, err
	}
	shared, err := request.settledOptions()
	if err != nil {
		return nil, err
	}
	c := &Comparison{Names: distinctNames(request.Files), Log: warn.NewLog()}
	for _, path := range request.Files {
		result, err := request.measureOne(ctx, path, shared)
		if err != nil {
			return nil, err
		}
		// Images that are not adapted take the first one's light.
		shared.Illuminant, shared.Light = result.Illuminant, result.Light
		c.Gamuts = append(c.Gamuts, result)
		c.Warn(result.WarningDetails...)
	}
	c.checkMethods()
	subjects := c.subjects()
	c.findSharedVolumes(subjects)
	return c, c.write(request.Outputs, subjects)
}

func (r Request) checkComparison() error {
	switch {
	case len(r.Files) < 2:
		return errors.New("give two or more images, saved gamuts or sets of spectra to set side by side")
	case r.Save != "" || r.Mask != "" || r.PLY != "" || r.Name != "":
		return errors.New("a saved gamut, a mask, a PLY file and a name are each of one gamut, not of several side by side")
	case len(r.Exclude) > 0 || r.ExcludeList != "":
		return errors.New("to leave samples out of a set that is compared, first save its gamut with -o")
	}
	return r.check()
}

// measureOne finds the gamut of one of the files. A saved one keeps its own minimum count and tolerance, which no hull depends on.
func (r Request) measureOne(ctx context.Context, path string, options gamut.Options) (*Result, error) {
	r.Files = []string{path}
	if !r.Spectra && isSavedGamut(path) {
		saved, err := gamut.Load(path)
		if err != nil {
			return nil, err
		}
		options.MinCount, options.Tolerance = saved.MinCount, &saved.Tolerance
	}
	return r.measure(ctx, options)
}

// distinctNames names files by their stems, or by their paths if two have the same.
func distinctNames(paths []string) []string {
	var stems []string
	for _, path := range paths {
		if slices.Contains(stems, ops.Stem(path)) {
			return paths
		}
		stems = append(stems, ops.Stem(path))
	}
	return stems
}

func (c *Comparison) checkMethods() {
	var first string
	for _, g := range c.Gamuts {
		first = cmp.Or(first, g.Edges)
		if g.Edges != "" && g.Edges != first {
			c.Warn(warn.Caution("gamut-methods-differ", "these gamuts' pixels were chosen by different methods (%s, %s), "+
				"which can matter more than their scenes do: measure them all in one way", first, g.Edges))
			return
		}
	}
}

func (c *Comparison) subjects() (subjects []plots.Subject) {
	for i, g := range c.Gamuts {
		subjects = append(subjects, g.subject(c.Names[i]))
	}
	return subjects
}

func (c *Comparison) findSharedVolumes(subjects []plots.Subject) {
	for i, subject := range subjects {
		row := make([]float64, len(subjects))
		row[i] = c.Gamuts[i].HullVolume
		for k, earlier := range subjects[:i] {
			row[k] = hull.SharedVolume(subject.Hull, earlier.Hull)
			c.SharedVolume[k][i] = row[k]
		}
		c.SharedVolume = append(c.SharedVolume, row)
	}
}

func (c *Comparison) write(o Outputs, subjects []plots.Subject) error {
	var errs []error
	if o.Plots != "" {
		errs = append(errs, c.writePlots(o, o.figures(subjects, c.Gamuts[0].Conditions)),
			ops.WriteCSV(c.place(o, "comparison.csv"), c.csvTable()),
			atomicfile.WriteJSON(c.place(o, "comparison.json"), c))
	}
	if o.Table != "" {
		errs = append(errs, ops.WriteCSV(o.Table, c.csvTable()))
	}
	if o.Report != "" {
		section := o.section("Side by side", subjects, c.Gamuts[0].Conditions)
		section.Warnings = c.WarningDetails
		section.Tables = c.Tables()
		page := report.Page{Title: fmt.Sprintf("%d gamuts compared", len(subjects)), Scenes: []*report.Scene{section}}
		for _, g := range c.Gamuts {
			section.Images = append(section.Images, g.images...)
			page.Simulated = page.Simulated || g.Simulated
		}
		errs = append(errs, page.Write(o.Report))
	}
	return errors.Join(errs...)
}

// measure is a row of the table that sets gamuts side by side.
type measure struct {
	key, label, format string
	// of returns nil if a gamut has no such figure.
	of func(*Result) *float64
}

func (c *Comparison) measures() []measure {
	list := []measure{{key: "hull_volume", label: "Hull volume", format: "%.0f", of: func(r *Result) *float64 { return &r.HullVolume }}}
	percent := func(key, label string, of func(*Result) *float64) {
		list = append(list, measure{key: key, label: label, format: "%.1f %%", of: of})
	}
	for _, reference := range c.Gamuts[0].Comparable() {
		percent("hull_coverage_"+reference.Name, "Hull's coverage of "+reference.Title,
			func(r *Result) *float64 { return new(r.References[reference.Name].HullCoverage) })
	}
	list = append(list,
		measure{key: "empty_cells", label: "Empty cells", format: "%.0f", of: func(r *Result) *float64 { return new(float64(r.EmptyCells)) }},
		measure{key: "volume", label: "Volume of the cells", format: "%.0f", of: func(r *Result) *float64 { return &r.Volume }})
	percent("efficiency", "Efficiency of the cells", func(r *Result) *float64 { return &r.Efficiency })
	percent("colourful_used", "Colourful pixels used", func(r *Result) *float64 { return r.ColourfulUsed })
	percent("beyond_optimal", "Beyond the optimal solid", func(r *Result) *float64 { return &r.BeyondOptimal })
	percent("surely_beyond_optimal", "Surely beyond it", func(r *Result) *float64 { return r.SurelyBeyondOptimal })
	return list
}

// Tables returns the gamuts' figures, and the volumes that they share, for people. Each has its headings first.
func (c *Comparison) Tables() [][][]string {
	figures := [][]string{append([]string{"Under " + c.Gamuts[0].Illuminant}, c.Names...)}
	for _, m := range c.measures() {
		row := []string{m.label}
		for _, g := range c.Gamuts {
			text := "-"
			if value := m.of(g); value != nil {
				text = fmt.Sprintf(m.format, *value)
			}
			row = append(row, text)
		}
		figures = append(figures, row)
	}
	shared := [][]string{append([]string{"Volume shared, and its part of this hull"}, c.Names...)}
	for i, volumes := range c.SharedVolume {
		row := []string{c.Names[i]}
		for _, volume := range volumes {
			text := "0"
			if volume > 0 {
				text = fmt.Sprintf("%.0f (%.0f %%)", volume, 100*volume/volumes[i])
			}
			row = append(row, text)
		}
		shared = append(shared, row)
	}
	return [][][]string{figures, shared}
}

// csvTable has a row for each gamut.
func (c *Comparison) csvTable() [][]string {
	rows := [][]string{{"name", "edges"}}
	for _, m := range c.measures() {
		rows[0] = append(rows[0], m.key)
	}
	for i, g := range c.Gamuts {
		rows[0] = append(rows[0], "shared with "+c.Names[i])
		row := []string{textfile.CSVCell(c.Names[i]), textfile.CSVCell(g.Edges)}
		for _, m := range c.measures() {
			var text string
			if value := m.of(g); value != nil {
				text = decimal(*value)
			}
			row = append(row, text)
		}
		for _, volume := range c.SharedVolume[i] {
			row = append(row, decimal(volume))
		}
		rows = append(rows, row)
	}
	return rows
}
