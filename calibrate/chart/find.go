package chart

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/tristim/tristim/raster"
)

// ErrNotFound is wrapped by the error of [Find] when it cannot be sure of a chart.
var ErrNotFound = errors.New("chart not found")

// Find locates a chart whose layout has a built-in reference, at any rotation and in perspective,
// from about 10 pixels a patch upwards. img holds linear values in any number of aligned channels,
// whose wavelengths, order and gains need not be known.
//
// It looks, from coarse to fine scales, for lattices of even, four-sided regions. It accepts a
// placement on a lattice only if the reference spectra explain the regions' values well, and far
// better than they do for every shifted, turned or mirrored placement. At least half the patches
// must be seen; those covered or out of frame are marked in [Grid.Missing]. Of several such charts
// in one image it returns one, usually the largest.
//
// When it finds none, the error says how to give corners in a shoot's manifest.
func Find(ctx context.Context, img *raster.Image, l Layout) (*Grid, error) {
	grid, err := FindAny(ctx, img, l)
	if errors.Is(err, ErrNotFound) {
		err = fmt.Errorf("%w; %s, as `corners: [[x, y], [x, y], [x, y], [x, y]]` in the chart's entry in shoot.yaml", err, cornerAdvice)
	}
	return grid, err
}

// FindAny is [Find] for a chart of any of the layouts, and leaves advice to the caller. With none
// given it looks for the Classic and the Digital SG. Editions cannot be told apart by sight.
func FindAny(ctx context.Context, img *raster.Image, layouts ...Layout) (*Grid, error) {
	if err := img.Shape().Check(); err != nil {
		return nil, fmt.Errorf("finding a chart: %w", err)
	}
	finders, err := newFinders(layouts)
	if err != nil {
		return nil, err
	}
	levels, err := newPyramid(ctx, img)
	if err != nil {
		return nil, err
	}
	for i := len(levels) - 1; i >= 0; i-- {
		f, found, err := searchForAll(ctx, finders, levels[i])
		if err != nil {
			return nil, err
		}
		if found == nil {
			continue
		}
		found, err = f.refine(ctx, found, levels[:i])
		if err != nil {
			return nil, err
		}
		grid := newGrid(f.layout, found.toImage())
		grid.Missing = f.missing(f.closeUp(found, levels))
		return grid, nil
	}
	var doubts []string
	for _, f := range finders {
		doubts = append(doubts, f.layout.Name+": "+f.doubt)
	}
	return nil, fmt.Errorf("%w (%s)", ErrNotFound, strings.Join(doubts, "; "))
}

func newFinders(layouts []Layout) ([]*finder, error) {
	if len(layouts) == 0 {
		for _, name := range []string{colorChecker24, colorCheckerSG} {
			known, _ := builtInNamed(name)
			layouts = append(layouts, known.layout)
		}
	}
	var finders []*finder
	for _, l := range layouts {
		known, ok := builtInNamed(l.Name)
		if !ok || known.layout != l {
			return nil, fmt.Errorf("%w (%s: this layout has no built-in colours to be recognised by)", ErrNotFound, l.Name)
		}
		finders = append(finders, &finder{layout: l, bands: newBands(known.looks()), doubt: "no grid of patches has its colours"})
	}
	return finders, nil
}

// searchForAll returns the most convincing sighting in a level, if any, and whose it is.
// So a Digital SG wins over the Classic's colours within it.
func searchForAll(ctx context.Context, finders []*finder, lv level) (winner *finder, best *sighting, err error) {
	blobs, err := findBlobs(ctx, lv, lv.whole())
	if err != nil {
		return nil, nil, err
	}
	for _, f := range finders {
		s := f.search(ctx, lv, blobs)
		if s != nil && (best == nil || s.evidence > best.evidence) {
			winner, best = f, s
		}
	}
	return winner, best, ctx.Err()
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

// search returns the best sighting among blobs of a level, or nil.
func (f *finder) search(ctx context.Context, lv level, blobs []blob) *sighting {
	var best *sighting
	for grid := range lattices(ctx, blobs, f.layout) {
		s := f.identify(lv, grid)
		if s != nil && (best == nil || s.evidence > best.evidence) {
			best = s
		}
	}
	return best
}

// closeUp moves a sighting to a level fine enough that patches' edges do not blur into their
// sampled areas.
func (f *finder) closeUp(found *sighting, levels []level) *sighting {
	const clearPitch = 20 // pixels
	middle := f.layout.position(f.layout.Patches() - 1).scale(0.5)
	near := *found
	for _, lv := range slices.Backward(levels) {
		u, v := near.toLevel.steps(middle)
		if lv.factor < near.level.factor && min(u.length(), v.length()) < clearPitch {
			near.level, near.toLevel = lv, lv.fromImage().after(found.toImage())
		}
	}
	return &near
}

// refine looks again around a sighting at finer levels, where outlines are sharper.
func (f *finder) refine(ctx context.Context, found *sighting, finer []level) (*sighting, error) {
	const amplePitch = 64 // pixels
	middle := f.layout.position(f.layout.Patches() - 1).scale(0.5)
	for i := len(finer) - 1; i >= 0; i-- {
		toLevel := finer[i].fromImage().after(found.toImage())
		u, v := toLevel.steps(middle)
		if u.cross(v) > amplePitch*amplePitch {
			break
		}
		var outline []raster.Point
		for _, patch := range f.layout.cornerPatches() {
			around := toLevel.square(f.layout.position(patch), 1)
			outline = append(outline, around[:]...)
		}
		blobs, err := findBlobs(ctx, finer[i], finer[i].bounds(outline))
		if err != nil {
			return nil, err
		}
		again := f.search(ctx, finer[i], blobs)
		if again != nil && len(again.seen) >= len(found.seen) {
			found = again
		}
	}
	return found, ctx.Err()
}
