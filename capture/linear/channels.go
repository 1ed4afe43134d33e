// Package linear turns the raw frames of a shoot into one linear, aligned channel for each filter.
//
// A channel is (frame - dark) / exposure / flat, in counts a second at the centre of the field,
// in the geometry of the first filter. Rows are computed when asked for, so memory does not grow with the image's height.
package linear

import (
	"context"
	"sync"

	"github.com/tristim/tristim/capture"
	"github.com/tristim/tristim/raster"
	"github.com/tristim/tristim/warn"
)

// Channels are the linear channels of a shoot. They keep its frames open until closed.
type Channels struct {
	Width, Height int
	Filters       []string
	Report        Report
	// Options are those that the channels were opened with.
	Options Options

	frames    *frameSet
	channels  []*channel
	readers   sync.Pool
	lens      *Lens
	signature *Signature
	overview  *raster.Image
}

// Report says what was done to the frames, and what was missing.
type Report struct {
	// Saturation is the count at which a pixel is taken to clip; 0 if none is known.
	Saturation float64        `json:"saturation"`
	Filters    []FilterReport `json:"filters"`
	// FocusDifference is the sigma, in pixels, of the Gaussian by which the channels still differ; nil if it is not known.
	FocusDifference *float64 `json:"focus_difference"`
	// Missing lists the corrections for which the shoot has no frames.
	Missing []string `json:"missing,omitempty"`
	// Warnings are the texts of WarningDetails.
	Warnings       []string  `json:"-"`
	WarningDetails warn.List `json:"-"`
}

// FilterReport is what was found for one filter.
type FilterReport struct {
	Name string `json:"name"`
	// Exposures are the frames' exposures in seconds, shortest first, with their ratios as measured from the frames.
	// That of a frame at another gain is the time that would give as many counts at the first frame's.
	Exposures []float64 `json:"exposures"`
	// Shift at the centre, Scale and Rotation in degrees bring the filter onto the first.
	Shift    raster.Point `json:"shift"`
	Scale    float64      `json:"scale"`
	Rotation float64      `json:"rotation"`
	// Distortion is the most pixels by which perspective and distortion move the filter beyond that.
	Distortion float64 `json:"distortion"`
	// Residual is the median misregistration that remains, in pixels, and WorstResidual its 95th percentile.
	// They are nil if the filters share too little detail to tell.
	Residual      *float64 `json:"residual"`
	WorstResidual *float64 `json:"worst_residual"`
	// AddedBlur is the sigma, in pixels, of the Gaussian that matched the filter to the softest.
	AddedBlur float64 `json:"added_blur"`
}

func (r *Report) add(warnings ...warn.Warning) {
	warn.Record(&r.Warnings, &r.WarningDetails, warnings...)
}

// Open opens a shoot's frames and estimates all that developing them needs: exposure ratios, flat levels, alignment and focus.
func Open(ctx context.Context, shoot *capture.Shoot) (*Channels, error) {
	return OpenWith(ctx, shoot, Options{})
}

// OpenWith is [Open] with options.
func OpenWith(ctx context.Context, shoot *capture.Shoot, options Options) (*Channels, error) {
	frames, err := openFrames(shoot)
	if err != nil {
		return nil, err
	}
	c := &Channels{Width: frames.width, Height: frames.height, Filters: shoot.Filters(), Options: options, frames: frames}
	if err := c.prepare(ctx, shoot); err != nil {
		_ = c.Close()
		return nil, err
	}
	return c, nil
}

func (c *Channels) prepare(ctx context.Context, shoot *capture.Shoot) (err error) {
	c.Report.Saturation, err = findSaturation(ctx, shoot, c.frames, &c.Report)
	if err != nil {
		return err
	}
	if err := c.checkCamera(shoot); err != nil {
		return err
	}
	for _, filter := range c.Filters {
		ch, err := newChannel(shoot, filter, c.frames, newCurve(c.Options.Camera), &c.Report)
		if err != nil {
			return err
		}
		c.channels = append(c.channels, ch)
	}
	if err := c.findVeils(ctx); err != nil {
		return err
	}
	for i, ch := range c.channels {
		c.Report.Filters = append(c.Report.Filters, FilterReport{Name: c.Filters[i], Exposures: ch.lights.times()})
	}
	if err := c.register(ctx, shoot.Align != nil && !*shoot.Align); err != nil {
		return err
	}
	if err := c.surveyScene(ctx); err != nil {
		return err
	}
	return c.findSignature(shoot)
}

// Close closes the frames. A second call does nothing.
func (c *Channels) Close() error { return c.frames.close() }

// RowFunc receives row y of every channel and the row's flags. The slices are valid only during the call.
type RowFunc func(y int, channels [][]float32, flags []raster.Flags)

// EachRow computes rows y0 to y1-1 in order. It may be called from several goroutines at once.
func (c *Channels) EachRow(y0, y1 int, use RowFunc) error {
	r, ok := c.readers.Get().(*rowReader)
	if !ok {
		r = newRowReader(c)
	}
	if err := r.eachRow(y0, y1, use); err != nil {
		return err
	}
	c.readers.Put(r)
	return nil
}
