package lab

import (
	"cmp"
	"context"
	"encoding/csv"
	"errors"
	"fmt"
	"image"
	"image/color"
	"image/png"
	"io"
	"maps"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"

	"github.com/tristim/tristim/internal/atomicfile"
	"github.com/tristim/tristim/internal/plots"
	"github.com/tristim/tristim/internal/report"
	"github.com/tristim/tristim/internal/textfile"
	"github.com/tristim/tristim/pipeline/gamut"
	"github.com/tristim/tristim/raster"
)

// GamutOutputs are the files to write of a gamut. Empty names write nothing.
type GamutOutputs struct {
	// Save is the gamut as JSON, Table its chroma as CSV, Mask a picture of the verdicts, and Report a page.
	Save, Table, Mask, Report string
	// Plots is a folder for the figures and all tables, whose names begin with Prefix.
	Plots, Prefix string
	PlotFormats   []string
	// Name is the gamut's in legends. Sections are lightnesses, and Compare references to draw.
	Name     string
	Sections []int
	Compare  []string
	// forReport asks for the section of a report that is written elsewhere.
	forReport bool
}

func (o GamutOutputs) check() error {
	var errs []error
	for _, name := range o.Compare {
		_, err := gamut.FindReference(name)
		errs = append(errs, err)
	}
	for _, format := range o.PlotFormats {
		errs = append(errs, plots.CheckFormat(format))
	}
	if slices.ContainsFunc(o.Sections, func(l int) bool { return l < gamut.LightnessStep || l%gamut.LightnessStep != 0 }) {
		errs = append(errs, errors.New("sections are at L* 5, 10, 15 and so on"))
	}
	return errors.Join(errs...)
}

func orDefault[T any](list []T, usual ...T) []T {
	if len(list) > 0 {
		return list
	}
	return usual
}

func (s *gamutSurvey) writeOutputs(ctx context.Context, r *GamutResult) error {
	if s.Plots != "" || s.Report != "" || s.forReport {
		r.section = s.reportSection(r)
	}
	if (s.Report != "" || s.forReport) && s.onlyImage() {
		img, err := OpenImage(s.Files[0], s.White)
		if err != nil {
			return err
		}
		defer img.Close()
		if err := r.section.Illustrate(ctx, img); err != nil {
			return err
		}
	}
	var errs []error
	if s.Plots != "" {
		errs = append(errs, s.writePlots(r))
	}
	if s.Report != "" {
		errs = append(errs, report.Page{Title: "Gamut of " + r.section.Name, Simulated: r.Simulated, Scenes: []*report.Scene{r.section}}.Write(s.Report))
	}
	if s.Table != "" {
		errs = append(errs, writeCSV(s.Table, r.chromaTable()))
	}
	if s.Save != "" {
		errs = append(errs, atomicfile.WriteJSON(s.Save, r))
	}
	return errors.Join(errs...)
}

func (s *gamutSurvey) reportSection(r *GamutResult) *report.Scene {
	name := stem(r.Sources[0])
	if len(r.Sources) > 1 {
		name += fmt.Sprintf(" and %d more", len(r.Sources)-1)
	}
	name = cmp.Or(s.Name, name)
	set := plots.GamutSet{Name: name, Gamut: &s.gamut, Solid: s.solid, Adaptation: r.Adaptation}
	for _, other := range orDefault(s.Compare, gamut.Optimal, gamut.Pointer, "adobe-rgb") {
		if reference, err := gamut.FindReference(other); err == nil && reference.Title != name {
			set.References = append(set.References, reference)
		}
	}
	return &report.Scene{Name: name, Warnings: r.Warnings, Facts: r.Facts(), Figures: set.Figures(orDefault(s.Sections, 20, 50, 80))}
}

// Facts lists a gamut's figures as labels and values.
func (r *GamutResult) Facts() (facts [][2]string) {
	add := func(label, value string) { facts = append(facts, [2]string{label, value}) }
	if r.Samples != nil {
		add("Light", r.Illuminant)
	} else {
		add("Light", fmt.Sprintf("%s (adaptation: %s)", r.Illuminant, r.Adaptation))
	}
	add("Cells", fmt.Sprintf("%d filled, %d empty from L* 5 to 95", r.FilledCells, r.EmptyCells))
	add("Volume", fmt.Sprintf("%.0f", r.Volume))
	add("Efficiency", fmt.Sprintf("%.1f %% by volume, at most %.1f %% by area", r.Efficiency, slices.Max(r.AreaEfficiency)))
	if r.Counts.Total > 0 {
		add("Pixels or samples", fmt.Sprintf("%d used of %d", r.Counts.Used, r.Counts.Total))
		add("Beyond the optimal solid", fmt.Sprintf("%.2f %%", r.BeyondOptimal))
		add("Above L* 100", fmt.Sprintf("%.2f %%", r.AboveWhite))
	}
	for _, reference := range gamut.References()[1:] {
		c := r.References[reference.Name]
		add(reference.Title, fmt.Sprintf("coverage %.1f %%, excess %.1f %%", c.Coverage, c.Excess))
	}
	if s := r.Samples; s != nil {
		add("Highest L*", fmt.Sprintf("%.2f, %s of %s", s.Lightest.Lab[0], s.Lightest.Sample, s.Lightest.Category))
		add("Lowest L*", fmt.Sprintf("%.2f, %s of %s", s.Darkest.Lab[0], s.Darkest.Sample, s.Darkest.Category))
		for _, category := range slices.Sorted(maps.Keys(s.Categories)) {
			add("Cells won by "+category, fmt.Sprintf("%d, from %d samples", s.Winners[category], s.Categories[category]))
		}
	}
	return facts
}

func (s *gamutSurvey) writePlots(r *GamutResult) error {
	if err := os.MkdirAll(s.Plots, 0o777); err != nil {
		return err
	}
	var errs []error
	place := func(list *[]string, name string) string {
		*list = append(*list, s.Prefix+name)
		return filepath.Join(s.Plots, s.Prefix+name)
	}
	for _, format := range orDefault(s.PlotFormats, "svg", "png", "pdf") {
		list := &r.Files
		if len(r.Plots) == 0 {
			list = &r.Plots
		}
		for _, figure := range r.section.Figures {
			errs = append(errs, figure.Save(place(list, figure.Name+"."+format)))
		}
	}
	return errors.Join(append(errs,
		writeCSV(place(&r.Files, "chroma.csv"), r.chromaTable()), writeCSV(place(&r.Files, "levels.csv"), r.levelTable()),
		writeCSV(place(&r.Files, "cells.csv"), r.cellTable()), atomicfile.WriteJSON(place(&r.Files, "gamut.json"), r))...)
}

func writeCSV(path string, rows [][]string) error {
	return atomicfile.Write(path, func(w io.Writer) error { return csv.NewWriter(w).WriteAll(rows) })
}

func decimal(v float64) string { return strconv.FormatFloat(math.Round(v*1e3)/1e3+0, 'f', -1, 64) }

func (r *GamutResult) chromaTable() [][]string {
	rows := [][]string{{"L"}}
	for _, hue := range r.Hue {
		rows[0] = append(rows[0], "h"+decimal(hue))
	}
	for level, chromas := range r.Chroma {
		row := make([]string, 1+gamut.Hues)
		row[0] = decimal(r.Lightness[level])
		for hue, chroma := range chromas {
			if chroma != nil {
				row[1+hue] = decimal(*chroma)
			}
		}
		rows = append(rows, row)
	}
	return rows
}

func (r *GamutResult) levelTable() [][]string {
	rows := [][]string{{"L", "area", "area_efficiency"}}
	for level, area := range r.Area {
		efficiency := ""
		if level < len(r.AreaEfficiency) {
			efficiency = decimal(r.AreaEfficiency[level])
		}
		rows = append(rows, []string{decimal(r.Lightness[level]), decimal(area), efficiency})
	}
	return rows
}

func (r *GamutResult) cellTable() [][]string {
	rows := [][]string{{"cell_L", "cell_hue", "chroma", "L", "a", "b", "source", "x", "y", "category", "sample"}}
	for _, c := range r.Cells {
		var x, y string
		if c.Pixel != nil {
			x, y = strconv.Itoa(c.Pixel[0]), strconv.Itoa(c.Pixel[1])
		}
		rows = append(rows, []string{
			decimal(c.Lightness), decimal(c.Hue), decimal(c.Chroma()), decimal(c.Lab[0]), decimal(c.Lab[1]), decimal(c.Lab[2]),
			textfile.CSVCell(c.Source), x, y, textfile.CSVCell(c.Category), textfile.CSVCell(c.Sample),
		})
	}
	return rows
}

// writeMask writes an indexed PNG whose indices are the verdicts.
func writeMask(path string, shape raster.Shape, verdicts []gamut.Verdict) error {
	mask := image.NewPaletted(image.Rect(0, 0, shape.Width, shape.Height), color.Palette{
		gamut.Unused: color.Black, gamut.Inside: color.Gray{Y: 70}, gamut.Beyond: color.RGBA{R: 255, G: 90, B: 60, A: 255}, gamut.AboveWhite: color.White,
	})
	for i, v := range verdicts {
		mask.Pix[i] = uint8(v)
	}
	return atomicfile.Write(path, func(w io.Writer) error { return png.Encode(w, mask) })
}
