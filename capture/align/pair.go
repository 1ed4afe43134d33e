package align

import (
	"context"
	"fmt"
	"math"
	"math/cmplx"

	"github.com/tristim/tristim/raster"
)

const (
	leastSide  = 48   // pixels
	sparseFrom = 1280 // the longer side from which an overview skips rows

	// Tiles in a level.
	overviewTiles = 40
	middleTiles   = 20
	fineTiles     = 56
	thoroughTiles = 160

	// An agreement's quality below which frames are soft or noisy, and above which they are sharp.
	softQuality  = 0.3
	sharpQuality = 0.5

	// Uncertainties in pixels: those that need no more tiles, where rows are
	// skipped for speed, and the worst that is confident.
	goodIfSparse     = 0.05
	worstUncertainty = 1.0
)

// align aligns a frame with the reference. Large frames are first tried with
// few rows; fine texture aliases there, so a failure is tried again with all.
func (r *reference) align(ctx context.Context, frame raster.Source) (Result, error) {
	shape := frame.Shape()
	if min(shape.Width, shape.Height) < leastSide {
		return Result{Reason: fmt.Sprintf("the frames are under %d pixels on a side", leastSide)}, nil
	}
	if max(shape.Width, shape.Height) >= sparseFrom {
		if result, err := r.attempt(ctx, frame, true); err != nil || result.Confident {
			return result, err
		}
	}
	return r.attempt(ctx, frame, false)
}

// pair is one attempt to align a frame with a reference.
type pair struct {
	matcher
	first   *survey
	frame   *view
	current Transform // the best so far
	best    *fit      // nil until a level is believed
	// The equations for the last fit, and the side of their bins.
	equations []equation
	bin       float64
}

func (r *reference) attempt(ctx context.Context, frame raster.Source, sparse bool) (Result, error) {
	v, err := newView(ctx, frame, sparse)
	if err != nil {
		return Result{}, err
	}
	first, err := r.survey(ctx, sparse)
	if err != nil {
		return Result{}, err
	}
	edges, factor := v.searchEdges()
	centre := point(frame.Shape().Width-1, frame.Shape().Height-1) / 2
	p := pair{first: first, frame: v, current: searchOverview(edges, first.marks, centre, factor)}
	if err := p.descend(ctx); err != nil {
		return Result{}, err
	}
	switch {
	case p.best == nil:
		return Result{Reason: "the frames share too little detail, or only parallel edges, or are further apart than the search reaches"}, nil
	case p.best.uncertainty() > worstUncertainty:
		return Result{Reason: "the detail that the frames share is too faint or too blurred"}, nil
	}
	transform := favourCrispEdges(p.equations, *p.best, centre, p.bin)
	return Result{Transform: transform, Confident: true, Uncertainty: p.best.uncertainty()}, nil
}

// descend refines from the overview down to single pixels. Unless large frames
// leave no doubt, it tries more tiles, so as not to miss a few sharp edges: of
// single pixels, or of bins if the frames are soft or noisy.
func (p *pair) descend(ctx context.Context) error {
	const firstReach, laterReach = 5, 3
	overview := p.frame.binning
	if _, err := p.refine(ctx, level{binning: overview, count: overviewTiles}, firstReach); err != nil {
		return err
	}
	binned := binning{factor: min(2, overview.factor)}
	for factor := (overview.factor + 3) / 4; factor > 1; factor = (factor + 3) / 4 {
		binned = binning{factor: factor, sparse: overview.sparse}
		if _, err := p.refine(ctx, level{binning: binned, count: middleTiles}, laterReach); err != nil {
			return err
		}
	}
	pixels := binning{factor: 1}
	fine, err := p.refine(ctx, level{binning: pixels, count: fineTiles}, laterReach)
	if err != nil || overview.sparse && p.best != nil && p.best.uncertainty() < goodIfSparse {
		return err
	}
	last := level{binning: pixels, count: thoroughTiles}
	if fine.quality() < softQuality {
		last = level{binning: binned, count: fineTiles}
	}
	_, err = p.refine(ctx, last, laterReach)
	return err
}

// refine matches a level's tiles and adopts their fit if it is the best so far.
func (p *pair) refine(ctx context.Context, l level, reach int) (agreement, error) {
	const (
		largestLinear = 0.06 // well past what the search reaches
		chanceError   = 0.25 // bins: tiles that scatter so widely may agree by chance
	)
	equations, err := p.measure(ctx, l, reach)
	if err != nil {
		return agreement{}, err
	}
	f := fitSignificant(equations, p.current, float64(l.factor))
	t := f.transform(p.current.centre)
	a := newAgreement(equations, f.values, float64(l.factor)/2)
	if !a.convincing() || !(cmplx.Abs(t.linear) < largestLinear) {
		return a, nil
	}
	// Seen closely, any two smooth frames are alike, each tile being a ramp. So
	// soft detail is believed only if it fits tightly, and did from the overview on.
	loose := f.uncertainty() > chanceError*float64(l.factor)
	late := p.best == nil && l.binning != p.frame.binning
	if a.quality() < sharpQuality && (loose || late) {
		return a, nil
	}
	// Binning, above all by skipping rows, has errors that the tiles share.
	shared := float64(l.factor-1) / 200
	if l.sparse {
		shared *= 4
	}
	f.errors[shiftY] = math.Hypot(f.errors[shiftY], shared)
	better := p.best == nil || f.uncertainty() < p.best.uncertainty()
	if better {
		p.best, p.current = &f, t
	}
	// Finer tiles may scatter more just because they tell sharp edges from soft.
	if bin := float64(l.factor); better || bin <= p.bin && a.quality() >= softQuality {
		p.equations, p.bin = equations, bin
	}
	return a, nil
}

// measure looks for each tile within reach bins of where it is expected.
func (p *pair) measure(ctx context.Context, l level, reach int) ([]equation, error) {
	tiles, err := p.first.tilesAt(ctx, l)
	if err != nil {
		return nil, err
	}
	var equations []equation
	var raw plane
	t := p.current.binned(l.factor)
	half := tileSide/2 + tileMargin + reach
	for _, first := range tiles {
		at := t.source(first.centre())
		raw.reset(round(real(at))-half, round(imag(at))-half, 2*half, 2*half)
		if err := p.frame.fill(ctx, &raw, l.binning); err != nil {
			return nil, err
		}
		step, axes := p.match(first, &raw, t, reach)
		moved := (at + step - first.centre()) * point(l.factor, 0)
		c := first.crispness(&p.smooth)
		for _, a := range axes {
			equations = append(equations, newEquation(l.position(first.centre()), p.current.centre, moved, a, c))
		}
	}
	return equations, nil
}
