package linear

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/tristim/tristim/capture"
	"github.com/tristim/tristim/capture/align"
	"github.com/tristim/tristim/raster"
)

// Signature is what a shoot shows of the rig that took it, whatever the scene. A later shoot whose signature differs
// from its calibration's has had a mishap, or another rig.
type Signature struct {
	Width      int     `json:"width"`
	Height     int     `json:"height"`
	Saturation float64 `json:"saturation"`
	// Gain is that of the first light frame, to which all others are brought.
	Gain capture.Gain `json:"gain,omitempty"`
	// Timed says that the light frames state their exposures.
	Timed bool `json:"timed"`
	// DarkLevel is the mean count of the shortest dark; nil without darks.
	DarkLevel *float64 `json:"dark_level,omitempty"`
	// BlackLevel is what was subtracted in place of darks; nil if there are darks, or if nothing states it.
	BlackLevel *float64 `json:"black_level,omitempty"`
	// DarkCurrent is in counts a second, in each cell of a grid of 4 rows and 6 columns; nil without darks at two exposures.
	DarkCurrent []float64         `json:"dark_current,omitempty"`
	Filters     []FilterSignature `json:"filters"`
}

// FilterSignature is one filter's part of a [Signature].
type FilterSignature struct {
	Name string `json:"name"`
	// Flat is the flat in each cell of the grid; nil if there is none.
	Flat []float64 `json:"flat,omitempty"`
	// Offsets are how far from the first filter's it shows four points, halfway to the frame's corners; nil if it was not aligned.
	Offsets []raster.Point `json:"offsets,omitempty"`
}

const signatureRows, signatureColumns = 4, 6

// Signature returns what the shoot shows of its rig.
func (c *Channels) Signature() *Signature { return c.signature }

func (c *Channels) findSignature(shoot *capture.Shoot) error {
	w := c.frames.newWindow(1, 1)
	c.signature = &Signature{
		Width:      c.Width,
		Height:     c.Height,
		Saturation: c.Report.Saturation,
		Gain:       c.frames.gain,
		Timed:      shoot.FramesOf(capture.Light, c.Filters[0])[0].Exposure > 0,
	}
	c.signature.setDarks(c.channels[0].darks, w)
	black := c.channels[0].lights.exposures[0].black
	stated := shoot.BlackLevel != nil || shoot.FramesOf(capture.Light, c.Filters[0])[0].BlackLevel != nil
	if c.signature.DarkLevel == nil && (stated || black != 0) {
		c.signature.BlackLevel = new(float64(black))
	}
	models := make([]*align.Model, len(c.Filters))
	if c.lens != nil {
		models = c.lens.models(c.Filters)
	}
	for i, ch := range c.channels {
		filter := FilterSignature{Name: c.Filters[i]}
		if ch.flats != nil {
			r, flat := newChannelReader(ch, w), newLine(c.Width)
			filter.Flat = cellLevels(c.Height, func(y int) []float32 {
				ch.flats.row(w, y, flat.values, &flat.rowFlags, raster.Outside, &r.scratch)
				return flat.values
			})
		}
		if models[i] != nil {
			filter.Offsets = c.offsets(ch.transform)
		}
		c.signature.Filters = append(c.signature.Filters, filter)
	}
	return w.err
}

func (c *Channels) offsets(transform align.Transform) (offsets []raster.Point) {
	for _, quarters := range [][2]float64{{1, 1}, {3, 1}, {3, 3}, {1, 3}} {
		x, y := quarters[0]*float64(c.Width)/4, quarters[1]*float64(c.Height)/4
		sourceX, sourceY := transform.Source(x, y)
		offsets = append(offsets, raster.Point{rounded(sourceX - x), rounded(sourceY - y)})
	}
	return offsets
}

func (s *Signature) setDarks(d *darks, w *window) {
	if len(d.exposures) == 0 {
		return
	}
	cellsAt := func(exposure capture.Seconds) []float64 {
		return cellLevels(w.height, func(y int) []float32 { return w.row(d.frames[exposure][0], y) })
	}
	shortest, longest := d.exposures[0], d.exposures[len(d.exposures)-1]
	short := cellsAt(shortest)
	s.DarkLevel = new(rounded(stat.Mean(short, nil)))
	if longest < 2*shortest || longest == 0 {
		return
	}
	for i, long := range cellsAt(longest) {
		s.DarkCurrent = append(s.DarkCurrent, rounded((long-short[i])/float64(longest-shortest)))
	}
}

// cellLevels returns the mean of the middle half of a few rows' values in each cell of the signature's grid.
func cellLevels(height int, row func(y int) []float32) []float64 {
	const rowsInCell, samplesInRow = 4, 32
	var levels []float64
	for band := range signatureRows {
		var cells [signatureColumns][]float64
		for n := range rowsInCell {
			values := row((2*(band*rowsInCell+n) + 1) * height / (2 * signatureRows * rowsInCell))
			for i := range signatureColumns * samplesInRow {
				value := values[(2*i+1)*len(values)/(2*signatureColumns*samplesInRow)]
				cells[i/samplesInRow] = append(cells[i/samplesInRow], float64(value))
			}
		}
		for _, cell := range cells {
			slices.Sort(cell)
			levels = append(levels, rounded(stat.Mean(cell[len(cell)/4:3*len(cell)/4], nil)))
		}
	}
	return levels
}

// rounded keeps four decimals, so that a stored signature is short.
func rounded(v float64) float64 { return math.Round(v*1e4) / 1e4 }
