package align

import (
	"context"
	"math"

	"github.com/tristim/tristim/internal/kernel"
)

// measure looks for each tile within reach bins of where it is expected. Whichever frame is the sharper is first blurred
// to match the other, since an edge seems to move when its blur changes and other detail lies near it.
func (p *pair) measure(ctx context.Context, l level, reach int) ([]equation, error) {
	binArea := float64(l.factor * l.factor)
	blur := max(min(p.blur/binArea, maxTileBlur), -maxTileBlur)
	if l.sparse || l.binning == p.frame.binning && math.Abs(blur) < 1 {
		blur = 0
	}
	var firstBlurrer, otherBlurrer blurrer
	firstBlurrer.set(blur)
	otherBlurrer.set(-blur)
	if blur > 0 {
		l.margin = kernel.GaussianReach(maxTileBlur) // one margin for every blur, so that the tiles are read once
	}
	sites, err := p.first.tilesAt(ctx, l)
	if err != nil {
		return nil, err
	}
	var equations []equation
	var raw, around plane
	t := p.current.binned(l.factor)
	for i, site := range sites {
		first := site.tile
		if blur > 0 {
			margin := tileMargin + firstBlurrer.reach()
			around.reset(first.x0-margin, first.y0-margin, tileSide+2*margin, tileSide+2*margin)
			site.raw.crop(&around)
			first = p.newTile(firstBlurrer.apply(&around))
		}
		near := t.near(first.centre())
		half := tileSide/2 + tileMargin + reach + otherBlurrer.reach()
		raw.reset(round(real(near.origin))-half, round(imag(near.origin))-half, 2*half, 2*half)
		if err := p.frame.fill(ctx, &raw, l.binning); err != nil {
			return nil, err
		}
		step, axes, compared := p.match(first, otherBlurrer.apply(&raw), near, reach)
		if len(axes) == 0 {
			continue
		}
		moved := (t.source(first.centre()) + step - first.centre()) * point(l.factor, 0)
		crisp := first.crispness(&p.smooth)
		crisp.misfit = max(compared.misfit(p.noiseEnergy(&site.raw, blur), p.noiseEnergy(&raw, -blur)), minMisfit)
		var seen tileBlur
		if !l.sparse { // skipped rows alias
			seen = first.blurOf(&p.smooth, blur)
			seen.variance = (seen.variance + blur) * binArea
		}
		for _, a := range axes {
			e := newEquation(l.position(first.centre()), p.current.centre, moved, a)
			e.tile, e.crispness, e.blur = i, crisp, seen
			equations = append(equations, e)
		}
	}
	return equations, nil
}
