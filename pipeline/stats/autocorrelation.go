package stats

import (
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/tristim/tristim/internal/parallel"
	"github.com/tristim/tristim/raster"
)

const (
	maxDefaultWindow = 1024
	windowBandRows   = 64
	// flatShare is the share of a sum of squares below which a variance is rounding noise.
	flatShare = 1e-12
)

// Autocorrelation is the report's equation 5: the correlation coefficient between a window and the same window
// moved right or down, each about its own mean. A pair counts only if both of its pixels are selected.
type Autocorrelation struct {
	Window raster.Region `json:"window"`
	Lags   int           `json:"lags"`
	// Horizontal is R(a, 0) and Vertical is R(0, b), by channel and then by lag from 0 to Lags.
	// A value is nil where either window is uniform or empty.
	Horizontal [][]*float64 `json:"horizontal"`
	Vertical   [][]*float64 `json:"vertical"`
}

// area settles the window and lags. The moved window must stay inside the image.
func (o Options) area(shape raster.Shape) (window raster.Region, lags int, err error) {
	side := min(max(min(shape.Width, shape.Height)/2, 1), maxDefaultWindow)
	window = raster.Region{(shape.Width - side) / 2, (shape.Height - side) / 2, side, side}
	if o.Window != nil {
		window = *o.Window
	}
	if err := window.Check(shape.Width, shape.Height); err != nil {
		return window, 0, fmt.Errorf("the autocorrelation's window: %w", err)
	}
	_, _, right, bottom := window.Edges()
	room := min(shape.Width-right, shape.Height-bottom)
	if o.Lags > room || (o.Window != nil && room == 0) {
		return window, 0, fmt.Errorf("the autocorrelation's window %v can move only %d pixels right and down "+
			"inside the image: choose a smaller window or fewer lags", window, room)
	}
	if o.Lags == 0 {
		return window, min(DefaultLags, room), nil
	}
	return window, o.Lags, nil
}

func autocorrelate(ctx context.Context, pixels Selection, window raster.Region, lags int) (Autocorrelation, error) {
	centre, _, err := sumMoments(ctx, pixels, window)
	if err != nil {
		return Autocorrelation{}, err
	}
	parts := make([][]lagSums, bandCount(window[3], windowBandRows))
	err = parallel.Bands(ctx, window[3], windowBandRows, func() parallel.BandFunc {
		worker := newCorrelator(pixels, window, lags, centre.mean)
		return func(y0, y1 int) (err error) {
			parts[y0/windowBandRows], err = worker.band(y0, y1)
			return err
		}
	})
	if err != nil {
		return Autocorrelation{}, err
	}
	channels := len(centre.mean)
	result := Autocorrelation{
		Window:     window,
		Lags:       lags,
		Horizontal: matrix[*float64](channels, lags+1),
		Vertical:   matrix[*float64](channels, lags+1),
	}
	for c := range channels {
		for lag := range lags + 1 {
			var across, down pairSums
			for _, part := range parts {
				across.merge(part[c].across[lag])
				down.merge(part[c].down[lag])
			}
			result.Horizontal[c][lag], result.Vertical[c][lag] = across.correlation(), down.correlation()
		}
	}
	return result, nil
}

// lagSums are one channel's sums, by lag.
type lagSums struct{ across, down []pairSums }

// correlator sums bands of the window for one goroutine.
type correlator struct {
	reader      *rowReader
	width, lags int
	centre      []float64
	// planes holds a band and the rows below it, by channel and row: values less the centre, or NaN if left out.
	planes [][][]float64
}

func newCorrelator(pixels Selection, window raster.Region, lags int, centre []float64) *correlator {
	reach := raster.Region{window[0], window[1], window[2] + lags, window[3] + lags}
	w := &correlator{reader: pixels.reader(reach), width: window[2], lags: lags, centre: centre}
	for range centre {
		w.planes = append(w.planes, matrix[float64](windowBandRows+lags, reach[2]))
	}
	return w
}

func (w *correlator) band(y0, y1 int) ([]lagSums, error) {
	_, err := w.reader.each(y0, y1+w.lags, func(y int, samples []float32, dropped []bool) {
		for c, plane := range w.planes {
			row := plane[y-y0]
			extract(row, samples[c:], len(w.planes))
			floats.AddConst(-w.centre[c], row)
			for x, out := range dropped {
				if out {
					row[x] = math.NaN()
				}
			}
		}
	})
	if err != nil {
		return nil, err
	}
	sums := make([]lagSums, len(w.planes))
	for c, plane := range w.planes {
		sums[c] = w.sumPlane(plane[:y1-y0+w.lags])
	}
	return sums, nil
}

func (w *correlator) sumPlane(plane [][]float64) lagSums {
	rows := make([]segment, len(plane))
	for y, row := range plane {
		rows[y] = newSegment(row[:w.width])
	}
	sums := lagSums{across: make([]pairSums, w.lags+1), down: make([]pairSums, w.lags+1)}
	for y, row := range rows[:len(rows)-w.lags] {
		for lag := range w.lags + 1 {
			sums.across[lag].add(row, newSegment(plane[y][lag:][:w.width]))
			sums.down[lag].add(row, rows[y+lag])
		}
	}
	return sums
}

// segment is a part of a row. Its sum is NaN if any of its pixels is left out.
type segment struct {
	values       []float64
	sum, squares float64
}

func newSegment(values []float64) segment {
	return segment{values: values, sum: floats.Sum(values), squares: floats.Dot(values, values)}
}

// pairSums are the sums over pairs (f, g) from which their correlation follows.
type pairSums struct{ n, f, g, ff, gg, fg float64 }

func (s *pairSums) merge(t pairSums) {
	*s = pairSums{n: s.n + t.n, f: s.f + t.f, g: s.g + t.g, ff: s.ff + t.ff, gg: s.gg + t.gg, fg: s.fg + t.fg}
}

func (s *pairSums) add(a, b segment) {
	if !math.IsNaN(a.sum + b.sum) {
		s.merge(pairSums{
			n:  float64(len(a.values)),
			f:  a.sum,
			g:  b.sum,
			ff: a.squares,
			gg: b.squares,
			fg: floats.Dot(a.values, b.values),
		})
		return
	}
	for i, f := range a.values {
		g := b.values[i]
		if !math.IsNaN(f + g) {
			s.merge(pairSums{n: 1, f: f, g: g, ff: f * f, gg: g * g, fg: f * g})
		}
	}
}

func (s *pairSums) correlation() *float64 {
	if s.n == 0 {
		return nil
	}
	ff, gg := s.ff-s.f*s.f/s.n, s.gg-s.g*s.g/s.n
	if ff <= flatShare*s.ff || gg <= flatShare*s.gg {
		return nil
	}
	return new(min(max((s.fg-s.f*s.g/s.n)/math.Sqrt(ff*gg), -1), 1))
}
