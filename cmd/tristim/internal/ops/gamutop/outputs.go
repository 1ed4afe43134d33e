package gamutop

import (
	"bufio"
	"errors"
	"fmt"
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
	"github.com/tristim/tristim/internal/hull"
	"github.com/tristim/tristim/pipeline/gamut"
	"github.com/tristim/tristim/pipeline/preview"
	"github.com/tristim/tristim/raster"
)

// Outputs are the files to write of a gamut. Empty names write nothing.
type Outputs struct {
	// Save is the gamut as JSON, Table its chroma as CSV, Mask a picture of the verdicts, Report a page, and PLY the hull.
	Save, Table, Mask, Report, PLY string
	// Illustrate keeps pictures of the images for [Section], as a Report does.
	Illustrate bool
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

// Written names the files in the folder of plots.
type Written struct {
	// Plots are the figures in the first format, and Files all else.
	Plots []string `json:"plots,omitempty"`
	Files []string `json:"files,omitempty"`
}

// place lists a file, and returns its path.
func (w *Written) place(o Outputs, name string) string {
	w.Files = append(w.Files, o.Prefix+name)
	return filepath.Join(o.Plots, o.Prefix+name)
}

func (w *Written) writePlots(o Outputs, figures []*plots.Figure) error {
	if err := os.MkdirAll(o.Plots, 0o777); err != nil {
		return err
	}
	var errs []error
	for i, format := range ops.OrDefault(o.PlotFormats, "svg", "png", "pdf") {
		for _, figure := range figures {
			errs = append(errs, figure.Save(w.place(o, figure.Name+"."+format)))
		}
		if i == 0 {
			w.Plots, w.Files = w.Files, nil
		}
	}
	return errors.Join(errs...)
}

func (r Request) writeOutputs(result *Result) error {
	var errs []error
	if r.Plots != "" {
		errs = append(errs, r.writeFolder(result))
	}
	if r.Report != "" {
		section := Section(r, result)
		page := report.Page{Title: "Gamut of " + section.Name, Simulated: result.Simulated, Scenes: []*report.Scene{section}}
		errs = append(errs, page.Write(r.Report))
	}
	if r.Table != "" {
		errs = append(errs, ops.WriteCSV(r.Table, result.chromaTable()))
	}
	if r.PLY != "" {
		errs = append(errs, writePLY(r.PLY, hull.Of(result.HullVertices)))
	}
	if r.Save != "" {
		errs = append(errs, atomicfile.WriteJSON(r.Save, result))
	}
	return errors.Join(errs...)
}

func (r Request) writeFolder(result *Result) error {
	subject := result.subject(r.legendName(result))
	return errors.Join(
		result.writePlots(r.Outputs, r.figures([]plots.Subject{subject}, result.Conditions)),
		ops.WriteCSV(result.place(r.Outputs, "chroma.csv"), result.chromaTable()),
		ops.WriteCSV(result.place(r.Outputs, "levels.csv"), result.levelTable()),
		ops.WriteCSV(result.place(r.Outputs, "cells.csv"), result.cellTable()),
		writePLY(result.place(r.Outputs, "hull.ply"), subject.Hull),
		atomicfile.WriteJSON(result.place(r.Outputs, "gamut.json"), result))
}

const plyHeader = `ply
format ascii 1.0
comment A convex hull in CIELAB: x is a*, y is b*, z is L*. The colours are clipped to sRGB.
element vertex %d
property float x
property float y
property float z
property uchar red
property uchar green
property uchar blue
element face %d
property list uchar int vertex_indices
end_header
`

// writePLY writes a hull in the Stanford polygon format.
func writePLY(path string, h *hull.Hull) error {
	return atomicfile.Write(path, func(file io.Writer) error {
		w := bufio.NewWriter(file)
		fmt.Fprintf(w, plyHeader, len(h.Vertices), len(h.Faces))
		for _, v := range h.Vertices {
			swatch := preview.Swatch(v)
			fmt.Fprintf(w, "%.4f %.4f %.4f %d %d %d\n", v[1], v[2], v[0], swatch.R, swatch.G, swatch.B)
		}
		for _, face := range h.Faces {
			fmt.Fprintln(w, 3, face[0], face[1], face[2])
		}
		return w.Flush()
	})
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
