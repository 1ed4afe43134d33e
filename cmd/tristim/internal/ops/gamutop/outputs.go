package gamutop

import (
	"context"
	"errors"
	"image"
	"image/color"
	"image/png"
	"io"
	"os"
	"path/filepath"
	"slices"

	"github.com/tristim/tristim/cmd/tristim/internal/ops"
	"github.com/tristim/tristim/cmd/tristim/internal/plots"
	"github.com/tristim/tristim/cmd/tristim/internal/report"
	"github.com/tristim/tristim/internal/atomicfile"
	"github.com/tristim/tristim/pipeline/gamut"
	"github.com/tristim/tristim/raster"
)

// Outputs are the files to write of a gamut. Empty names write nothing.
type Outputs struct {
	// Save is the gamut as JSON, Table its chroma as CSV, Mask a picture of the verdicts, and Report a page.
	Save, Table, Mask, Report string
	// Plots is a folder for the figures and all tables, whose names begin with Prefix.
	Plots, Prefix string
	PlotFormats   []string
	// Name is the gamut's in legends. Sections are lightnesses, and Compare references to draw.
	Name     string
	Sections []int
	Compare  []string
}

func (o Outputs) check() error {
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

func (r Request) writeOutputs(ctx context.Context, result *Result) error {
	var errs []error
	if r.Plots != "" {
		errs = append(errs, r.writePlots(result, r.figures(r.legendName(result), result)))
	}
	if r.Report != "" {
		errs = append(errs, r.writeReport(ctx, result))
	}
	if r.Table != "" {
		errs = append(errs, ops.WriteCSV(r.Table, result.chromaTable()))
	}
	if r.Save != "" {
		errs = append(errs, atomicfile.WriteJSON(r.Save, result))
	}
	return errors.Join(errs...)
}

func (r Request) writeReport(ctx context.Context, result *Result) error {
	section, err := Section(ctx, r, result)
	if err != nil {
		return err
	}
	page := report.Page{Title: "Gamut of " + section.Name, Simulated: result.Simulated, Scenes: []*report.Scene{section}}
	return page.Write(r.Report)
}

func (o Outputs) writePlots(r *Result, figures []*plots.Figure) error {
	if err := os.MkdirAll(o.Plots, 0o777); err != nil {
		return err
	}
	var errs []error
	place := func(list *[]string, name string) string {
		*list = append(*list, o.Prefix+name)
		return filepath.Join(o.Plots, o.Prefix+name)
	}
	for _, format := range ops.OrDefault(o.PlotFormats, "svg", "png", "pdf") {
		list := &r.Files
		if len(r.Plots) == 0 {
			list = &r.Plots
		}
		for _, figure := range figures {
			errs = append(errs, figure.Save(place(list, figure.Name+"."+format)))
		}
	}
	return errors.Join(append(errs,
		ops.WriteCSV(place(&r.Files, "chroma.csv"), r.chromaTable()), ops.WriteCSV(place(&r.Files, "levels.csv"), r.levelTable()),
		ops.WriteCSV(place(&r.Files, "cells.csv"), r.cellTable()), atomicfile.WriteJSON(place(&r.Files, "gamut.json"), r))...)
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
