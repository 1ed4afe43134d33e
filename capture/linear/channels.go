// Package linear turns the raw frames of a shoot into one linear, aligned channel for each filter.
//
// A channel is (frame - dark) / exposure / flat, in counts a second at the centre of the field,
// in the geometry of the first filter. Rows are computed when asked for, so memory does not grow with the image's height.
package linear

import (
	"context"
	"fmt"
	"sync"

	"github.com/tristim/tristim/capture"
	"github.com/tristim/tristim/capture/align"
	"github.com/tristim/tristim/internal/parallel"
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

	frames   *frameSet
	channels []*channel
	readers  sync.Pool
}

// Report says what was done to the frames, and what was missing.
type Report struct {
	// Saturation is the count at which a pixel is taken to clip; 0 if none is known.
	Saturation float64        `json:"saturation"`
	Filters    []FilterReport `json:"filters"`
	// Missing lists the corrections for which the shoot has no frames.
	Missing []string `json:"missing,omitempty"`
	// Warnings are the texts of WarningDetails.
	Warnings       []string  `json:"-"`
	WarningDetails warn.List `json:"-"`
	// topics are those that have had their one warning.
	topics []string
}

// FilterReport is what was found for one filter.
type FilterReport struct {
	Name string `json:"name"`
	// Exposures are the frames' exposures in seconds, shortest first, with their ratios as measured from the frames.
	Exposures []float64 `json:"exposures"`
	// Shift at the centre, Scale and Rotation in degrees bring the filter onto the first.
	Shift    raster.Point `json:"shift"`
	Scale    float64      `json:"scale"`
	Rotation float64      `json:"rotation"`
}

func (r *Report) warn(warning string) { r.Warnings = append(r.Warnings, warning) }

func (r *Report) add(w warn.Warning) {
	r.WarningDetails.Add(w)
	addOnce(&r.Warnings, w.Text)
}

// Open opens a shoot's frames and estimates all that developing them needs: exposure ratios, flat levels and alignment.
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
	for _, filter := range c.Filters {
		ch, err := newChannel(shoot, filter, c.frames, &c.Report)
		if err != nil {
			return err
		}
		c.channels = append(c.channels, ch)
	}
	if shoot.Align == nil || *shoot.Align {
		if err := c.align(ctx); err != nil {
			return err
		}
	}
	for i, ch := range c.channels {
		c.Report.Filters = append(c.Report.Filters, FilterReport{
			Name: c.Filters[i], Exposures: ch.lights.times(),
			Shift: ch.transform.Shift(), Scale: ch.transform.Scale(), Rotation: ch.transform.Rotation(),
		})
	}
	return nil
}

func (c *Channels) align(ctx context.Context) error {
	sources := make([]raster.Source, len(c.channels))
	for i, ch := range c.channels {
		sources[i] = &unaligned{channel: ch, frames: c.frames}
		// Tiles cover a small frame several times over, so it is cheaper to compute it once.
		const smallPixels = 1 << 22
		if len(sources)*c.Width*c.Height <= smallPixels {
			var err error
			sources[i], err = raster.Load(ctx, sources[i])
			if err != nil {
				return err
			}
		}
	}
	results, err := align.Estimate(ctx, sources)
	if err != nil {
		return err
	}
	for i, result := range results {
		c.channels[i].transform = result.Transform
		if !result.Confident {
			c.Report.warn(fmt.Sprintf("the alignment of filter %s is not certain (%s); if nothing moves between filters, say align: false in %s",
				c.Filters[i], result.Reason, capture.ManifestName))
		}
	}
	return nil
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
	for y := y0; y < y1; y++ {
		if err := r.read(y); err != nil {
			return err
		}
		use(y, r.rows, r.flags)
	}
	c.readers.Put(r)
	return nil
}

const bandRows = 64

// Load returns a region as an image with a sample for each filter, and its flags.
func (c *Channels) Load(ctx context.Context, region raster.Region) (*raster.Image, *raster.Mask, error) {
	if err := region.Check(c.Width, c.Height); err != nil {
		return nil, nil, err
	}
	left, top, right, bottom := region.Edges()
	img, mask := raster.New(right-left, bottom-top, len(c.Filters)), raster.NewMask(bottom-top)
	keep := func(y int, channels [][]float32, flags []raster.Flags) {
		row := img.Row(y - top)
		for i, channel := range channels {
			for x, v := range channel[left:right] {
				row[x*len(channels)+i] = v
			}
		}
		mask.SetRow(y-top, flags[left:right])
	}
	err := parallel.Bands(ctx, img.Height, bandRows, func() parallel.BandFunc {
		return func(y0, y1 int) error { return c.EachRow(top+y0, top+y1, keep) }
	})
	return img, mask, err
}
