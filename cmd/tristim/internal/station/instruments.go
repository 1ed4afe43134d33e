package station

import (
	"context"
	"time"

	"github.com/tristim/tristim/capture/sequence"
	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/devices"
	"github.com/tristim/tristim/raster/tiff"
)

// WheelResult is where the wheel stands.
type WheelResult struct {
	Position int    `json:"position"`
	Filter   string `json:"filter,omitempty"`
}

// MoveWheel turns the wheel to a slot.
func (st *Station) MoveWheel(ctx context.Context, slot int) (*WheelResult, error) {
	if err := st.wheel.Move(ctx, slot); err != nil {
		return nil, err
	}
	return &WheelResult{Position: slot, Filter: st.filterAt(slot)}, nil
}

// MeasureResult is a radiance in W/(sr m² nm), and its XYZ in cd/m².
type MeasureResult struct {
	colorimetry.Spectrum
	XYZ colorimetry.XYZ `json:"xyz"`
	// Instrument is the meter's identity, and Conditions are its sync, ND filters and accessories, as far as it tells them.
	Instrument string `json:"instrument"`
	Conditions string `json:"conditions,omitempty"`
}

// Measure takes one reading with the radiometer.
func (st *Station) Measure(ctx context.Context) (*MeasureResult, error) {
	radiance, err := st.radiometer.Measure(ctx)
	if err != nil {
		return nil, err
	}
	conditions, err := st.radiometer.Conditions(ctx)
	if err != nil {
		return nil, err
	}
	return &MeasureResult{
		Spectrum: radiance, XYZ: colorimetry.CIE1931.Radiance(radiance), Instrument: st.radiometer.Identity(), Conditions: conditions,
	}, nil
}

// FrameResult describes a raw frame that was saved.
type FrameResult struct {
	File       string  `json:"file"`
	Width      int     `json:"width"`
	Height     int     `json:"height"`
	Exposure   float64 `json:"exposure"`
	Saturation uint16  `json:"saturation"`
}

// SaveFrame takes one frame into the exports, in place of the last.
func (st *Station) SaveFrame(ctx context.Context, exposure time.Duration) (*FrameResult, error) {
	frame, err := st.frame(ctx, exposure)
	if err != nil {
		return nil, err
	}
	result := &FrameResult{
		File:       "frame.tif",
		Width:      frame.Width,
		Height:     frame.Height,
		Exposure:   frame.Exposure.Seconds(),
		Saturation: frame.Saturation,
	}
	return result, tiff.WriteGrey16(st.Folder.Path(Exports, result.File), frame.Width, frame.Height, frame.Pix)
}

// frame takes one frame through whichever filter is in place. An exposure of 0 is found automatically.
func (st *Station) frame(ctx context.Context, exposure time.Duration) (*devices.Frame, error) {
	if err := st.Claim(); err != nil {
		return nil, err
	}
	if exposure > 0 {
		return st.camera.Capture(ctx, exposure)
	}
	if err := st.camera.connect(ctx); err != nil {
		return nil, err
	}
	return sequence.Expose(ctx, &st.camera, st.Config.Shoot.FirstExposure, st.Config.Shoot.MaxExposure)
}
