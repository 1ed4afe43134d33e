// Package chartop locates a colour chart in pictures.
package chartop

import (
	"context"
	"errors"
	"fmt"
	"image/png"
	"io"
	"math"
	"os"
	"path/filepath"
	"strings"

	"github.com/tristim/tristim/calibrate/chart"
	"github.com/tristim/tristim/cmd/tristim/internal/ops"
	"github.com/tristim/tristim/internal/atomicfile"
	"github.com/tristim/tristim/raster"
	"github.com/tristim/tristim/warn"
)

// Request asks where a chart's patches are in one picture, or in a frame for each filter.
type Request struct {
	Images []string
	// Layout is nil to look for any built-in chart, or for the Classic if there are Corners.
	Layout *chart.Layout
	// Corners, if given, place the chart without a search.
	Corners []raster.Point
	// Overlay, if given, is the PNG file in which to draw the result.
	Overlay string
}

// Result is a chart's place, in the stored pixels of the first image.
type Result struct {
	Layout  string          `json:"layout"`
	Corners [4]raster.Point `json:"corners"`
	// Centres are row by row, and nil for the patches whose numbers, from 1, are in Missing.
	Centres []*raster.Point `json:"centres"`
	Missing []int           `json:"missing"`
	warn.Log
}

// Run locates a chart.
func Run(ctx context.Context, request Request) (*Result, error) {
	if err := request.checkOverlay(); err != nil {
		return nil, err
	}
	img, doubts, err := loadChartImages(ctx, request.Images)
	if err != nil {
		return nil, err
	}
	grid, err := request.locate(ctx, img)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", strings.Join(request.Images, ", "), err)
	}
	result := &Result{Layout: grid.Layout.Name, Corners: grid.Corners, Missing: []int{}, Log: warn.NewLog(doubts...)}
	result.Centres = make([]*raster.Point, len(grid.Centres))
	for i, centre := range grid.Centres {
		if !(raster.Region{0, 0, img.Width, img.Height}).Contains(int(math.Round(centre[0])), int(math.Round(centre[1]))) {
			grid.Missing[i] = true
		}
		if grid.Missing[i] {
			result.Missing = append(result.Missing, i+1)
		} else {
			result.Centres[i] = &centre
		}
	}
	if len(result.Missing) == len(grid.Centres) {
		return nil, fmt.Errorf("%s is %dx%d, and the corners put every patch outside it: give them in its pixels", request.Images[0], img.Width, img.Height)
	}
	if len(result.Missing) > 0 {
		result.Warn(warn.Caution("patch-unread", "patches %v are covered or out of frame", result.Missing))
	}
	if request.Overlay != "" {
		if err := writeOverlay(ctx, request.Overlay, img, grid); err != nil {
			return nil, err
		}
	}
	return result, nil
}

func (r Request) checkOverlay() error {
	if r.Overlay == "" {
		return nil
	}
	if !strings.EqualFold(filepath.Ext(r.Overlay), ".png") {
		return fmt.Errorf("%w: the overlay is a PNG, so %s must end in .png", ops.ErrInvalid, r.Overlay)
	}
	existing, _ := os.Stat(r.Overlay) // nil, which is no file's, if there is none
	for _, path := range r.Images {
		if input, err := os.Stat(path); err == nil && os.SameFile(input, existing) {
			return fmt.Errorf("%w: the overlay would replace %s: give it another name", ops.ErrInvalid, path)
		}
	}
	return nil
}

func (r Request) locate(ctx context.Context, img *raster.Image) (*chart.Grid, error) {
	var layouts []chart.Layout
	if r.Layout != nil {
		layouts = append(layouts, *r.Layout)
	}
	if r.Corners != nil {
		classic, err := chart.ParseLayout("colorchecker24")
		if err != nil {
			return nil, err
		}
		return chart.FromCorners(append(layouts, classic)[0], r.Corners)
	}
	grid, err := chart.FindAny(ctx, img, layouts...)
	if errors.Is(err, chart.ErrNotFound) {
		err = fmt.Errorf("%w; give the centres of the corner patches, clockwise from patch 1, as --corners X,Y,X,Y,X,Y,X,Y", err)
	}
	return grid, err
}

func writeOverlay(ctx context.Context, path string, img *raster.Image, grid *chart.Grid) error {
	canvas, err := grid.Overlay(ctx, img)
	if err != nil {
		return err
	}
	encoder := png.Encoder{CompressionLevel: png.BestSpeed}
	return atomicfile.Write(path, func(w io.Writer) error { return encoder.Encode(w, canvas) })
}
