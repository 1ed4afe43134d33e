// Package pipeline develops a shoot and a calibration into an XYZ image. Its sub-packages analyse and encode such images.
package pipeline

import (
	"context"
	"sync"
	"time"

	"github.com/tristim/tristim/calibrate"
	"github.com/tristim/tristim/capture"
	"github.com/tristim/tristim/capture/linear"
	"github.com/tristim/tristim/internal/kernel"
	"github.com/tristim/tristim/pipeline/xyzimage"
	"github.com/tristim/tristim/raster"
)

// Develop applies the white-plate correction and then the calibration to a shoot's channels.
// The image is computed as it is read, so the channels must stay open, and its mask is whole once every row has been read.
func Develop(ctx context.Context, shoot *capture.Shoot, channels *linear.Channels, calibration *calibrate.Calibration) (*xyzimage.Image, *calibrate.Balance, error) {
	balance, err := calibration.Balance(ctx, shoot, channels)
	if err != nil {
		return nil, nil, err
	}
	d := &developed{channels: channels, model: calibration.Model, balance: balance, mask: raster.NewMask(channels.Height)}
	img := &xyzimage.Image{Source: d, Mask: d.mask, Metadata: xyzimage.Metadata{
		White: balance.Light.White, Absolute: balance.Light.Absolute,
		Shoot: shoot.Name(), Simulated: shoot.Simulated, Created: time.Now().UTC().Truncate(time.Second),
		Calibration: xyzimage.CalibrationRef{
			Fit: string(calibration.Fit), Date: calibration.Date, Filters: calibration.Filters, Matrix: calibration.Matrix,
		},
	}}
	if light := balance.Light; light.Absolute && len(light.Spectrum.Values) > 0 {
		img.Metadata.Light = &light.Spectrum
	}
	return img, balance, nil
}

type developed struct {
	channels *linear.Channels
	model    calibrate.Model
	balance  *calibrate.Balance
	mask     *raster.Mask
	// maskLock lets two goroutines read the same row.
	maskLock sync.Mutex
	scratch  sync.Pool
}

func (d *developed) Shape() raster.Shape {
	return raster.Shape{Width: d.channels.Width, Height: d.channels.Height, Channels: 3}
}

func (d *developed) ReadRows(y0, y1 int, dst []float32) error {
	width := d.channels.Width
	xyz, ok := d.scratch.Get().(*[3][]float32)
	if !ok {
		xyz = &[3][]float32{make([]float32, width), make([]float32, width), make([]float32, width)}
	}
	defer d.scratch.Put(xyz)
	return d.channels.EachRow(y0, y1, func(y int, channels [][]float32, flags []raster.Flags) {
		for row, plane := range xyz {
			clear(plane)
			for i, from := range d.balance.Order {
				kernel.AddScaled(plane, channels[from], float32(d.model.Matrix[row][i]*d.balance.Gains[i]))
			}
		}
		kernel.Interleave3(dst[(y-y0)*3*width:][:3*width], xyz[0], xyz[1], xyz[2])
		d.maskLock.Lock()
		defer d.maskLock.Unlock()
		d.mask.SetRow(y, flags)
	})
}
