// Package filmop writes the XYZ image of a scanned transparency.
package filmop

import (
	"context"
	"crypto/sha256"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/tristim/tristim/cmd/tristim/internal/ops"
	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/configs"
	"github.com/tristim/tristim/pipeline/film"
	"github.com/tristim/tristim/pipeline/xyzimage"
	"github.com/tristim/tristim/raster/imagefile"
	"github.com/tristim/tristim/warn"
)

// exampleFilm names the built-in film, in place of a file.
const exampleFilm = "example"

// Request asks for the XYZ image of a scanned transparency.
type Request struct {
	Scan, Film, Output string
	// Values is "density" or "transmittance", and Scale the stored value for 1 of it.
	Values string
	Scale  float64
}

// Result describes a converted scan.
type Result struct {
	File         string             `json:"file"`
	Width        int                `json:"width"`
	Height       int                `json:"height"`
	White        colorimetry.XYZ    `json:"white"`
	Film         string             `json:"film"`
	Illustrative bool               `json:"illustrative"`
	Matrix       colorimetry.Matrix `json:"matrix"`
	// ClippedPixels are beyond the film curve or saturated, and OutsidePixels are not numbers.
	ClippedPixels int `json:"clipped_pixels"`
	OutsidePixels int `json:"outside_pixels"`
	warn.Log
}

// Run writes the XYZ image of a scanned transparency.
func Run(ctx context.Context, request Request) (*Result, error) {
	coding := film.Coding{Quantity: film.Quantity(strings.ToLower(request.Values)), Scale: request.Scale}
	if err := coding.Check(); err != nil {
		return nil, ops.Invalid(err)
	}
	stock, ref, err := loadFilm(request.Film)
	if err != nil {
		return nil, err
	}
	if err := ops.CheckOutputs(append([]string{request.Scan, request.Film}, stock.Files...), request.Output); err != nil {
		return nil, err
	}
	scan, stackWarnings, err := imagefile.OpenNamed(request.Scan)
	if err != nil {
		return nil, err
	}
	defer scan.Close()
	coding.Saturation = scan.Info().MaxValue
	img, err := stock.Convert(ctx, scan, coding)
	if err != nil {
		return nil, fmt.Errorf("cannot convert %s with %s: %w", request.Scan, request.Film, err)
	}
	m := &img.Metadata
	m.Shoot = fmt.Sprintf("film scan %s, read as %s x %g", filepath.Base(request.Scan), coding.Quantity, coding.Scale)
	m.Calibration, m.Simulated, m.Created = ref, stock.Illustrative, time.Now().UTC().Truncate(time.Second)
	img.Warn(slices.Concat(stock.WarningDetails, stackWarnings, scanWarnings(stock, scan.Info(), coding))...)
	if err := xyzimage.Write(ctx, request.Output, img); err != nil {
		return nil, err
	}
	result := &Result{
		File: request.Output, Width: scan.Shape().Width, Height: scan.Shape().Height, White: m.White,
		Film: stock.Name, Illustrative: stock.Illustrative, Matrix: stock.Matrix(),
		ClippedPixels: m.ClippedPixels, OutsidePixels: m.OutsidePixels,
	}
	result.Log = warn.NewLog(img.AllWarnings()...)
	result.warnOfFlags()
	return result, nil
}

// loadFilm returns a film, and how an image's metadata identify it.
func loadFilm(name string) (stock *film.Film, ref xyzimage.CalibrationRef, err error) {
	ref = xyzimage.CalibrationRef{File: name, Fit: "film"}
	if name == exampleFilm {
		stock, err = film.Parse(configs.ExampleFilm, "")
		return stock, ref, err
	}
	if stock, err = film.Load(name); err != nil {
		return nil, ref, err
	}
	if stock.Name == "" {
		stock.Name = ops.Stem(name)
	}
	data, err := os.ReadFile(name)
	ref.File = filepath.Base(name)
	ref.SHA256 = fmt.Sprintf("%x", sha256.Sum256(data))
	return stock, ref, err
}

func scanWarnings(stock *film.Film, scan imagefile.Info, coding film.Coding) (doubts warn.List) {
	if stock.Illustrative {
		doubts.Add(warn.Serious("film-illustrative",
			"the film is illustrative, not measured: these colours are not measurements; describe your own film in a file"))
	}
	if coding.Quantity == film.Transmittance && scan.Bits <= 8 {
		doubts.Add(warn.Serious("film-8-bit", "an 8-bit scan is usually gamma-encoded, but this one is read as linear transmittance"))
	}
	return doubts
}

func (r *Result) warnOfFlags() {
	if r.ClippedPixels > 0 {
		r.Warn(warn.Caution("pixels-flagged", "%d pixels (%.3g%%) are beyond the film curve or saturated, and are flagged in the image: "+
			"if that is unexpected, check --values and --scale", r.ClippedPixels, 100*float64(r.ClippedPixels)/float64(r.Width*r.Height)))
	}
	if r.OutsidePixels > 0 {
		r.Warn(warn.Caution("pixels-flagged", "%d pixels of the scan are not numbers, and are flagged in the image", r.OutsidePixels))
	}
}
