//go:build linux

// Simcamera plugs a simulated USB3 Vision camera into the kernel of a test guest, prints a line once it is there,
// and keeps it there until it is stopped. It is no part of the product: .ci/usb-guest runs it.
package main

import (
	"context"
	"fmt"
	"log"
	"time"

	"github.com/tristim/tristim/devices"
	"github.com/tristim/tristim/devices/sim/simu3v"
	"github.com/tristim/tristim/internal/usbip"
)

func main() {
	ctx, cancel := context.WithTimeout(context.Background(), 30*time.Second)
	camera := simu3v.New(pattern{}, simu3v.Options{Zipped: true, Alignment: 1024, PendingAcks: true})
	_, err := usbip.Attach(ctx, described{camera})
	cancel()
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("attached")
	select {}
}

// described answers the kernel's requests for descriptors.
type described struct{ *simu3v.Camera }

func (d described) Descriptor(kind, index uint8) []byte {
	const device, configuration, text, objectStore = 1, 2, 3, 15
	switch kind {
	case device:
		return d.DeviceDescriptor()
	case configuration:
		descriptor, _ := d.Configuration() // nil once unplugged
		return descriptor
	case text:
		return d.StringDescriptor(index)
	case objectStore:
		return d.BOSDescriptor()
	}
	return nil
}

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
