//go:build linux

package main

import (
	"context"
	"time"

	"github.com/tristim/tristim/devices"
)

// The size makes a 16-bit frame two whole transfers of 1 MiB and a rest that ends in a short packet.
const width, height = 1284, 962

// pattern is a sensor whose counts depend on the position and the exposure. .ci/guest/check.py has the same formula.
type pattern struct{}

func (pattern) Info() devices.CameraInfo {
	return devices.CameraInfo{
		Model: "Pattern", Serial: "P0001", Width: width, Height: height,
		MinExposure: 100 * time.Microsecond, MaxExposure: 10 * time.Second,
	}
}

func (pattern) Capture(_ context.Context, exposure time.Duration) (*devices.Frame, error) {
	frame := &devices.Frame{Width: width, Height: height, Pix: make([]uint16, width*height), Exposure: exposure, Saturation: 1<<14 - 1}
	for y := range height {
		for x := range width {
			frame.Pix[y*width+x] = uint16((7*x + 131*y + x*y + int(exposure.Microseconds())) % 16381)
		}
	}
	return frame, nil
}

func (pattern) Close() error { return nil }
