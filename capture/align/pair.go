package align

import (
	"context"
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/tristim/tristim/raster"
)

const (
	minSide    = 48   // pixels
	sparseFrom = 1280 // the longer side from which an overview skips rows

	// Tiles in a level.
	overviewTiles   = 40
	middleTiles     = 20
	confirmingTiles = 30 // of large frames whose lens is known, where reading tiles takes longer than all else
	fineTiles       = 56
	thoroughTiles   = 160

	// How far from its expected place a tile is looked for, in bins.
	firstReach = 5
	laterReach = 3

	// An agreement's quality below which frames are soft or noisy, and above which they are sharp.
	softQuality  = 0.3
	sharpQuality = 0.5

	// Uncertainties in pixels: those that need no more tiles, where rows are
	// skipped for speed, and the worst that is confident.
	goodIfSparse   = 0.05
	maxUncertainty = 1.0
)

var singlePixels = binning{factor: 1}

// align aligns a frame with the reference. Large frames are first tried with
// few rows; fine texture aliases there, so a failure is tried again with all.
func (r *reference) align(ctx context.Context, frame raster.Source, options Options, expected expectation) (Result, error) {
	shape := frame.Shape()
	if min(shape.Width, shape.Height) < minSide {
		return Result{Reason: fmt.Sprintf("the frames are under %d pixels on a side", minSide)}, nil
	}
	if max(shape.Width, shape.Height) >= sparseFrom {
		if result, err := r.attempt(ctx, frame, options, expected, true); err != nil || result.Confident {
			return result, err
		}
	}
	return r.attempt(ctx, frame, options, expected, false)
}

// pair is one attempt to align a frame with a reference.
type pair struct {
	matcher
	first    *survey
	frame    *view
	options  Options
	expected expectation
	// current and blur are the best so far.
	current Transform
	blur    float64
	best    *fit // nil until a level is believed
	// The equations for the last fit, the side of their bins, and the blur that they were measured under.
	equations       []equation
	bin             float64
	equationsBlur   float64
	equationsSparse bool
	// latest are the equations that were measured last, believed or not.
	latest []equation
}

func (r *reference) attempt(ctx context.Context, frame raster.Source, options Options, expected expectation, sparse bool) (Result, error) {
	p := pair{options: options, expected: expected, blur: expected.blur}
	// Part of a survey is serial, so the frame is read meanwhile.
	var reading errgroup.Group
	reading.Go(func() (err error) {
		p.first, err = r.survey(ctx, sparse)
		return err
	})
	if !options.Unmoved {
		reading.Go(func() (err error) {
			p.frame, err = newView(ctx, frame, sparse)
			return err
		})
	}
	if err := reading.Wait(); err != nil {
		return Result{}, err
	}
	if options.Unmoved {
		return p.inspect(ctx, frame)
	}
	centre := centreOf(frame.Shape())
	known := newTransform(expected.terms, centre)
	edges, factor := p.frame.searchEdges()
	p.current = searchOverview(edges, p.first.marks, centre, factor)
	p.current.bend = known.bend
	if err := p.descend(ctx); err != nil {
		return Result{}, err
	}
	if p.best == nil && expected.known { // too few edges for the search may still do for a small correction
		p.current = known
		if err := p.descend(ctx); err != nil {
			return Result{}, err
		}
	}
	switch {
	case p.best == nil:
		return Result{Reason: "the frames share too little detail, or only parallel edges, or are further apart than the search reaches"}, nil
	case p.best.uncertainty(centre) > maxUncertainty:
		return Result{Reason: "the detail that the frames share is too faint or too blurred"}, nil
	}
	return p.result(), nil
}

// inspect measures how well a frame lies on the first as it is.
func (p *pair) inspect(ctx context.Context, frame raster.Source) (Result, error) {
	p.frame = &view{reader: reader{src: frame}}
	p.current, p.blur, p.bin = newTransform(terms{}, centreOf(frame.Shape())), 0, 1
	p.expected = expectation{}
	var err error
	if p.equations, err = p.measure(ctx, level{binning: singlePixels, count: fineTiles}, laterReach); err != nil {
		return Result{}, err
	}
	residual := problem{equations: p.equations}.heldOutResidual(&fit{}, p.equations)
	return Result{Confident: true, Residual: residual, Focus: p.judgeFocus(p.equations, 1)}, nil
}

// result fits once more with most votes for crisp edges, and measures what remains.
func (p *pair) result() Result {
	// Crisp edges are placed to about a fiftieth of a bin, so smaller bends are worth having than in the rough fits.
	const minEffect = 0.01
	f := *p.best
	final := problem{equations: p.equations, start: f.values, base: f.values, bin: p.bin}
	if crisp := withCrispVotes(p.equations, f.values, p.bin, true); len(crisp) > leaders {
		final.equations = crisp
		final.base, final.slack = p.basis(scatter(crisp, f.values))
		f = p.fit(final, minEffect)
	}
	return Result{
		Transform:   newTransform(f.values, p.current.centre),
		Confident:   true,
		Uncertainty: p.best.uncertainty(p.current.centre),
		Residual:    final.heldOutResidual(&f, p.equations),
		Focus:       p.judgeFocus(p.equations, p.bin),
	}
}

// basis returns the base and the slack of the last fit, whose crisp edges may be few and have the given scatter.
// It leans on the rough fit for the bends that that found, and on what was known for the other terms.
func (p *pair) basis(sigma float64) (base, slack terms) {
	// In bins: soft edges mislead the rough fit by less than the first, and a calibration is good to about the second.
	const roughError, knownError = 0.3, 0.04
	sigma = max(sigma, p.bin/500)
	base = p.expected.terms
	if p.expected.known {
		slack[scaling] = knownError * p.bin / sigma
		slack[turning] = slack[scaling]
	}
	lean := func(group []int, values terms, expectedError float64) {
		for _, term := range group {
			base[term] = values[term]
			slack[term] = expectedError * p.bin / sigma
		}
	}
	for _, group := range bendGroups {
		if p.best.free[group[0]] {
			lean(group, p.best.values, roughError)
		} else if slices.ContainsFunc(group, func(term int) bool { return base[term] != 0 }) {
			lean(group, base, knownError)
		}
	}
	for _, term := range []int{scaling, turning} {
		if p.best.free[term] && (p.expected.known || p.current.IsBent()) {
			lean([]int{term}, p.best.values, roughError)
		}
	}
	return base, slack
}

// fit fits the terms that the options allow. minEffect is in bins.
func (p *pair) fit(tiles problem, minEffect float64) fit {
	// A bend that is known no better than this at the corners comes from too small a part of the frame.
	const maxErrorInBins, maxErrorShare = 0.5, 0.001
	// A lens stays as it is, while the edges of a scene can all seem a little off. So more is needed to overrule what is known.
	const overruling, minChangeIfKnown = 3, 0.3
	if p.expected.known {
		minEffect *= overruling
		tiles.minChange = minChangeIfKnown * tiles.bin
	}
	if p.options.Plain {
		return tiles.fitSimilarity()
	}
	return tiles.fitBends(minEffect*tiles.bin, max(maxErrorInBins*tiles.bin, maxErrorShare*p.current.radius))
}

// descend refines from the overview down to single pixels. Unless large frames
// leave no doubt, it tries more tiles, so as not to miss a few sharp edges: of
// single pixels, or of bins if the frames are soft or noisy.
func (p *pair) descend(ctx context.Context) error {
	overview := p.frame.binning
	if _, err := p.refine(ctx, level{binning: overview, count: overviewTiles}, firstReach); err != nil {
		return err
	}
	binned := binning{factor: min(2, overview.factor)}
	for factor := (overview.factor + 3) / 4; factor > 1; factor = (factor + 3) / 4 {
		binned = binning{factor: factor, sparse: overview.sparse}
		if p.confirming() && p.best != nil && p.best.uncertainty(p.current.centre) < laterReach/2.0 {
			continue // the fine tiles are within reach already
		}
		if _, err := p.refine(ctx, level{binning: binned, count: middleTiles}, laterReach); err != nil {
			return err
		}
	}
	binned.sparse = false
	last, err := p.chooseLastLevel(ctx, binned)
	if err != nil {
		return err
	}
	if overview.sparse && p.isSure(float64(last.factor)) {
		return nil
	}
	// A tile's shape follows the transform, so tiles are matched again if that, or the blur, has changed much.
	const maxRounds, settled = 3, 0.3 // bins
	for range maxRounds {
		before := p.current
		if _, err := p.refine(ctx, last, laterReach); err != nil {
			return err
		}
		bin := float64(last.factor)
		moved := p.current.IsBent() && p.current.distanceTo(before) > settled*bin
		if refocused := p.stepFocus(bin); !moved && !refocused {
			break
		}
	}
	return nil
}

// chooseLastLevel tries the finest bins that the blur allows, settles the focus, and returns the level that suits the frames' sharpness.
func (p *pair) chooseLastLevel(ctx context.Context, binned binning) (level, error) {
	count := fineTiles
	if p.confirming() {
		count = confirmingTiles
	}
	fine := level{binning: p.finestBins(), count: count}
	a, err := p.refine(ctx, fine, laterReach)
	if err != nil {
		return level{}, err
	}
	coarse := level{binning: binned, count: count}
	if a.quality() >= softQuality {
		_, err = p.settleFocus(ctx, fine)
	} else { // perhaps only because the focus differs
		var changed bool
		if _, err = p.refine(ctx, coarse, laterReach); err == nil {
			changed, err = p.settleFocus(ctx, coarse)
		}
		if changed && err == nil {
			a, err = p.refine(ctx, level{binning: p.finestBins(), count: count}, laterReach)
		}
	}
	if a.quality() >= softQuality {
		return level{binning: p.finestBins(), count: thoroughTiles}, err
	}
	coarse.count = fineTiles
	coarse.factor = max(coarse.factor, p.finestBins().factor)
	return coarse, err
}

// isSure reports whether the best fit needs no more tiles. Bends that are new to the lens need them all over the frame,
// while a known lens needs little more than the shift.
func (p *pair) isSure(bin float64) bool {
	switch {
	case p.best == nil:
		return false
	case p.expected.known:
		shiftError := math.Hypot(p.best.standardError(shiftX), p.best.standardError(shiftY))
		return shiftError < goodIfSparse*bin && p.best.uncertainty(p.current.centre) < 2*goodIfSparse*bin
	}
	return !p.current.IsBent() && p.best.uncertainty(p.current.centre) < goodIfSparse*bin
}

// confirming reports whether large frames have only to correct what is known of their lens.
func (p *pair) confirming() bool { return p.expected.known && p.frame.binning.sparse }

// finestBins returns the smallest bins in which tiles can be blurred by as much as the frames differ.
func (p *pair) finestBins() binning {
	factor := int(math.Ceil(math.Sqrt(math.Abs(p.blur) / maxTileBlur)))
	return binning{factor: min(max(factor, 1), p.frame.binning.factor)}
}

// refine matches a level's tiles and adopts their fit if it is the best so far.
func (p *pair) refine(ctx context.Context, l level, reach int) (agreement, error) {
	const (
		maxLinear   = 0.06 // well past what the search reaches
		chanceError = 0.25 // bins: tiles that scatter so widely may agree by chance
		// Soft edges seem to move as their colour changes, by more than this in bins, but not in the pattern of a bend.
		minEffect = 0.04
	)
	equations, err := p.measure(ctx, l, reach)
	if err != nil {
		return agreement{}, err
	}
	p.latest = equations
	bin, centre := float64(l.factor), p.current.centre
	f := p.fit(problem{equations: equations, start: p.current.terms(), base: p.expected.terms, bin: bin}, minEffect)
	t := newTransform(f.values, centre)
	a := newAgreement(equations, f.values, bin/2)
	if !a.convincing() || !(cmplx.Abs(t.linear) < maxLinear) {
		return a, nil
	}
	// Seen closely, any two smooth frames are alike, each tile being a ramp. So
	// soft detail is believed only if it fits tightly, and did from the overview on.
	loose := f.uncertainty(centre) > chanceError*bin
	late := p.best == nil && l.binning != p.frame.binning
	if a.quality() < sharpQuality && (loose || late) {
		return a, nil
	}
	// Binning, above all by skipping rows, has errors that the tiles share.
	shared := (bin - 1) / 200
	if l.sparse {
		shared *= 4
	}
	f.covariance[shiftY][shiftY] += shared * shared
	// Finer tiles may scatter more just because they tell sharp edges from soft.
	finer := bin <= p.bin && a.quality() >= softQuality
	// More terms make a fit less certain, yet truer, and so does a truer blur.
	better := p.best == nil || f.uncertainty(centre) < p.best.uncertainty(centre) || finer && t.IsBent() || p.blur != p.equationsBlur
	if better {
		p.best, p.current = &f, t
	}
	if better || finer || p.equationsSparse && !l.sparse && bin <= p.bin {
		p.equations, p.bin = equations, bin
		p.equationsBlur, p.equationsSparse = p.blur, l.sparse
	}
	return a, nil
}
