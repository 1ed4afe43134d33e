package chart

import (
	"context"
	"errors"
	"fmt"

	"github.com/tristim/tristim/raster"
)

// ErrNotFound is wrapped by the error of [Find] when it cannot be sure of a chart.
var ErrNotFound = errors.New("no chart found")

// Find locates a chart whose layout has a built-in reference, at any rotation and in perspective,
// from about 10 pixels a patch upwards. img holds linear values in any number of aligned channels,
// whose wavelengths, order and gains need not be known.
//
// It looks, from coarse to fine scales, for lattices of even, four-sided regions. It accepts a
// placement on a lattice only if the reference spectra explain the regions' values well, and far
// better than they do for every shifted, turned or mirrored placement. At least half the patches
// must be seen; those covered or out of frame are marked in [Grid.Missing]. Of several such charts
// in one image it returns one, usually the largest.
func Find(ctx context.Context, img *raster.Image, l Layout) (*Grid, error) {
	if err := img.Shape().Check(); err != nil {
		return nil, fmt.Errorf("finding the %s chart: %w", l.Name, err)
	}
	reference, ok := l.Reference()
	if !ok || len(reference.Samples) != l.Patches() {
		return nil, notFound(l, "this layout has no built-in colours to be recognised by")
	}
	levels, err := newPyramid(ctx, img)
	if err != nil {
		return nil, err
	}
	f := finder{layout: l, bands: newBands(reference), doubt: "no grid of patches has its colours"}
	for i := len(levels) - 1; i >= 0; i-- {
		found, err := f.search(ctx, levels[i], levels[i].whole())
		if err != nil {
			return nil, err
		}
		if found == nil {
			continue
		}
		if found, err = f.refine(ctx, found, levels[:i]); err != nil {
			return nil, err
		}
		grid := newGrid(l, found.toImage())
		grid.Missing = f.missing(found)
		return grid, nil
	}
	return nil, notFound(l, f.doubt)
}

func notFound(l Layout, cause string) error {
	return fmt.Errorf("%w (%s): %s; %s, as `corners: [[x, y], [x, y], [x, y], [x, y]]` in the chart's entry in shoot.yaml",
		ErrNotFound, l.Name, cause, cornerAdvice)
}

// finder is the state of one search.
type finder struct {
	layout Layout
	bands  bands
	doubt  string // why nothing has been accepted
}

// sighting is a chart recognised at one level of the pyramid.
type sighting struct {
	level    level
	toLevel  homography
	seen     []int // the patches whose outlines were seen
	evidence float64
}

func (s *sighting) toImage() homography { return s.level.toImage().after(s.toLevel) }

// search returns the best sighting in a region of a level, or nil.
func (f *finder) search(ctx context.Context, lv level, region raster.Region) (*sighting, error) {
	blobs, err := findBlobs(ctx, lv, region)
	if err != nil {
		return nil, err
	}
	var best *sighting
	for grid := range lattices(ctx, blobs, f.layout) {
		if s := f.identify(lv, grid); s != nil && (best == nil || s.evidence > best.evidence) {
			best = s
		}
	}
	return best, ctx.Err()
}

// refine looks again around a sighting at finer levels, where outlines are sharper.
func (f *finder) refine(ctx context.Context, found *sighting, finer []level) (*sighting, error) {
	const amplePitch = 64 // pixels
	middle := f.layout.position(f.layout.Patches() - 1).scale(0.5)
	for i := len(finer) - 1; i >= 0; i-- {
		toLevel := finer[i].fromImage().after(found.toImage())
		if u, v := toLevel.steps(middle); u.cross(v) > amplePitch*amplePitch {
			break
		}
		var outline []raster.Point
		for _, patch := range f.layout.cornerPatches() {
			around := toLevel.square(f.layout.position(patch), 1)
			outline = append(outline, around[:]...)
		}
		again, err := f.search(ctx, finer[i], finer[i].bounds(outline))
		if err != nil {
			return nil, err
		}
		if again != nil && len(again.seen) >= len(found.seen) {
			found = again
		}
	}
	return found, nil
}
