package sim

import (
	"context"
	"fmt"
	"time"

	"github.com/tristim/tristim/devices"
)

const (
	minExposure     = 20 * time.Microsecond
	maxExposure     = 30 * time.Second
	maxShutterError = 0.025
)

type camera struct{ rig *Rig }

func (c camera) Info() devices.CameraInfo {
	o := c.rig.options
	return devices.CameraInfo{
		Model: "Simulated camera", Serial: fmt.Sprintf("SIM-%d", o.Seed),
		Width: o.Width, Height: o.Height,
		MinExposure: minExposure, MaxExposure: maxExposure,
	}
}

// Capture exposes the rig as it stands at the call. The frame reports the exposure asked for, not the shutter's error.
func (c camera) Capture(ctx context.Context, exposure time.Duration) (*devices.Frame, error) {
	if exposure < minExposure || exposure > maxExposure {
		return nil, fmt.Errorf("simulated camera: an exposure of %v is out of range: use %v to %v", exposure, minExposure, maxExposure)
	}
	if err := ctx.Err(); err != nil {
		return nil, fmt.Errorf("simulated camera: %w", err)
	}
	pix, err := c.expose(ctx, c.trigger(), exposure)
	if err != nil {
		return nil, fmt.Errorf("simulated camera: %w", err)
	}
	o := c.rig.options
	return &devices.Frame{Width: o.Width, Height: o.Height, Pix: pix, Exposure: exposure, Saturation: saturation}, nil
}

func (camera) Close() error { return nil }

// shot is the state of the rig when the shutter opens.
type shot struct {
	number    uint64
	scene     *scene
	path      int
	moves     uint64
	capped    bool
	lampLevel float64
}

func (c camera) trigger() shot {
	r := c.rig
	r.mu.Lock()
	defer r.mu.Unlock()
	s := shot{number: r.frames, scene: r.scene, path: min(r.slot-1, openPath), moves: r.moves, capped: r.capped, lampLevel: r.lampLevel()}
	r.frames++
	return s
}

func (c camera) expose(ctx context.Context, s shot, exposure time.Duration) ([]uint16, error) {
	o := c.rig.options
	seconds := exposure.Seconds()
	if !o.ExactShutter {
		random := newStream(o.Seed, shutterError, s.number)
		seconds *= 1 + maxShutterError*(2*random.uniform()-1)
	}
	darkness := make([]float32, o.Width)
	rates := func(int) []float32 { return darkness }
	if !s.capped {
		image, err := s.scene.countRates(ctx, o, s.path, newOptics(o, s.path, s.scene.name, s.moves))
		if err != nil {
			return nil, err
		}
		rates = image.Row
	}
	read := readout{light: float32(seconds * s.lampLevel), seconds: float32(seconds), sag: newSag(o)}
	pix := make([]uint16, o.Width*o.Height)
	err := eachRow(ctx, o.Height, func(y int) {
		random := newStream(o.Seed, pixelNoise, s.number, uint64(y))
		read.readRow(pix[y*o.Width:(y+1)*o.Width], rates(y), c.rig.hot[y], random)
	})
	return pix, err
}
