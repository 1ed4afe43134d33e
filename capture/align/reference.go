package align

import (
	"context"
	"sync"

	"github.com/tristim/tristim/internal/parallel"
	"github.com/tristim/tristim/raster"
)

// overviewSide is the most samples along an overview's longer side.
const overviewSide = 320

// view is a frame with its overview, for one goroutine.
type view struct {
	reader
	binning  binning
	overview plane
}

func newView(ctx context.Context, src raster.Source, sparse bool) (*view, error) {
	shape := src.Shape()
	factor := (max(shape.Width, shape.Height) + overviewSide - 1) / overviewSide
	v := &view{reader: reader{src: src}, binning: binning{factor: factor, sparse: sparse}}
	v.overview.reset(0, 0, shape.Width/factor, shape.Height/factor)
	if factor == 1 { // spikes are then removed, which must see across bands
		return v, v.read(ctx, &v.overview, v.binning)
	}
	const bandRows = 16
	return v, parallel.Bands(ctx, v.overview.height, bandRows, func() parallel.BandFunc {
		r, width := reader{src: src}, v.overview.width
		return func(y0, y1 int) error {
			return r.read(ctx, &plane{x0: 0, y0: y0, width: width, height: y1 - y0, pix: v.overview.pix[y0*width : y1*width]}, v.binning)
		}
	})
}

// fill fills p from the overview if that has the binning, else from the frame.
func (v *view) fill(ctx context.Context, p *plane, b binning) error {
	if b == v.binning {
		v.overview.crop(p)
		return ctx.Err()
	}
	return v.read(ctx, p, b)
}

// searchEdges returns the edges on which the first search runs, in bins of factor pixels.
func (v *view) searchEdges() (edges *edgeMap, factor int) {
	p, factor := &v.overview, v.binning.factor
	if max(p.width, p.height) > overviewSide/2 {
		p, factor = p.halved(), 2*factor
	}
	edges = new(edgeMap)
	edges.set(p)
	return edges, factor
}

// level is one round of matching: about count tiles at some binning.
type level struct {
	binning
	count int
	// margin is the number of bins that are read around a tile for blurring it.
	margin int
}

// site is a tile of a reference, and the samples that it was prepared from.
type site struct {
	*tile
	raw plane
}

// survey is what one overview tells of a reference. Tiles are prepared on
// demand, once for all the frames that are aligned with it.
type survey struct {
	marks  []landmark
	rating *plane

	mu    sync.Mutex
	view  *view
	tiles map[level][]site
}

func newSurvey(v *view) *survey {
	coarse, _ := v.searchEdges()
	var edges edgeMap
	edges.set(&v.overview)
	return &survey{
		marks:  coarse.landmarks(4, coarse.width/20, coarse.height/20),
		rating: interest(&edges),
		view:   v,
		tiles:  map[level][]site{},
	}
}

func (s *survey) tilesAt(ctx context.Context, l level) ([]site, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if tiles, ok := s.tiles[l]; ok {
		return tiles, nil
	}
	const half = tileSide/2 + tileMargin
	wide := half + l.margin
	overview := s.view.binning
	places := chooseSites(s.rating, l.count, float64(tileSide*l.factor)/float64(overview.factor))
	tiles := make([]site, len(places))
	err := parallel.Bands(ctx, len(places), 1, func() parallel.BandFunc {
		v := view{reader: reader{src: s.view.src}, binning: overview, overview: s.view.overview}
		var inner plane
		var m matcher
		return func(i, _ int) error {
			at := toBins(overview.position(places[i]), l.factor)
			x, y := round(real(at)), round(imag(at))
			raw := &tiles[i].raw
			raw.reset(x-wide, y-wide, 2*wide, 2*wide)
			if err := v.fill(ctx, raw, l.binning); err != nil {
				return err
			}
			inner.reset(x-half, y-half, 2*half, 2*half)
			raw.crop(&inner)
			tiles[i].tile = m.newTile(&inner)
			return nil
		}
	})
	if err != nil {
		return nil, err
	}
	s.tiles[l] = tiles
	return tiles, nil
}

// reference is a frame that others are aligned with, possibly at the same time.
type reference struct {
	src raster.Source

	mu      sync.Mutex
	surveys map[bool]*survey // by whether the overview is sparse
}

func newReference(src raster.Source) *reference {
	return &reference{src: src, surveys: map[bool]*survey{}}
}

func (r *reference) survey(ctx context.Context, sparse bool) (*survey, error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.surveys[sparse] == nil {
		v, err := newView(ctx, r.src, sparse)
		if err != nil {
			return nil, err
		}
		r.surveys[sparse] = newSurvey(v)
	}
	return r.surveys[sparse], nil
}
