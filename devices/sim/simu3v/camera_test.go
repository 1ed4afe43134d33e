package simu3v

import (
	"context"
	"errors"
	"fmt"
	"testing"
	"time"

	"github.com/tristim/tristim/devices"
	"github.com/tristim/tristim/devices/usb"
	"github.com/tristim/tristim/internal/expect"
)

// even is a sensor whose every pixel counts one for each 10 µs.
type even struct{}

func (even) Info() devices.CameraInfo {
	return devices.CameraInfo{Model: "Even", Width: 2, Height: 1, MinExposure: time.Microsecond, MaxExposure: time.Second}
}

func (even) Capture(_ context.Context, exposure time.Duration) (*devices.Frame, error) {
	count := uint16(exposure / (10 * time.Microsecond))
	return &devices.Frame{Width: 2, Height: 1, Pix: []uint16{count, count}}, nil
}

func (even) Close() error { return nil }

func set(t *testing.T, c *Camera, pairs ...uint32) {
	t.Helper()
	c.mu.Lock()
	defer c.mu.Unlock()
	for i := 0; i < len(pairs); i += 2 {
		expect.Equal(t, fmt.Sprintf("status at %#x", pairs[i]), c.write(uint64(pairs[i]), le.AppendUint32(nil, pairs[i+1])), success)
	}
}

func freeRunning(t *testing.T, settings ...uint32) *Camera {
	t.Helper()
	c := New(even{}, Options{})
	set(t, c, settings...)
	set(t, c, pixelFormat, mono14, maxLeader, 64, maxTrailer, 64, finalTransfer1, 64, streamControl, 1, acquisitionStart, 1)
	return c
}

func nextPixel(t *testing.T, c *Camera) uint16 {
	t.Helper()
	var parts [3][64]byte
	for i, size := range []int{52, 4, 32} {
		n, err := c.Bulk(t.Context(), streamEndpoint, parts[i][:])
		expect.NoError(t, err)
		expect.Equal(t, "size", n, size)
	}
	return le.Uint16(parts[1][:])
}

func TestEachStepLeftOnSpoilsThePixels(t *testing.T) {
	for _, left := range []uint32{0, gainAuto, gammaEnable, lutEnable, exposureAuto} {
		c := freeRunning(t)
		c.memory.setFloat(gain, 0)
		c.memory.setFloat(exposureTime, 20000)
		for _, step := range []uint32{gainAuto, gammaEnable, lutEnable, exposureAuto} {
			if step != left {
				set(t, c, step, 0)
			}
		}
		expect.Equal(t, fmt.Sprintf("linear with %#x on", left), nextPixel(t, c) == 2000, left == 0)
	}
}

func TestLateExposure(t *testing.T) {
	c := freeRunning(t, gainAuto, 0, gammaEnable, 0, lutEnable, 0, exposureAuto, 0)
	c.options.LateExposure = true
	c.memory.setFloat(gain, 0)
	c.memory.setFloat(exposureTime, 20000)
	expect.Equal(t, "two frames", [2]uint16{nextPixel(t, c), nextPixel(t, c)}, [2]uint16{1000, 2000})
}

func TestPacking(t *testing.T) {
	expect.Equal(t, "Mono10p", string(pack(mono10p, []uint16{0x3FF, 0, 0x155, 0x2AA})), "\xFF\x03\x50\x95\xAA")
	expect.Equal(t, "Mono12p", string(pack(mono12p, []uint16{0xABC, 0x123})), "\xBC\x3A\x12")
	expect.Equal(t, "Mono12Packed", string(pack(mono12Packed, []uint16{0xABC, 0x123})), "\xAB\x3C\x12")
}

// The command and the acknowledgement were captured from a real camera, in Aravis's report 295.
func TestCapturedExchange(t *testing.T) {
	c := New(even{}, Options{})
	c.Inject(ErrorStatus, 1)
	_, err := c.Bulk(t.Context(), commandEndpoint, []byte("U3VC\x00\x40\x00\x08\x0c\x00\x2e\xff\x08\x00\x02\x00\x00\x00\x00\x00\x00\x00\x40\x00"))
	expect.NoError(t, err)
	reply := make([]byte, 76)
	n, err := c.Bulk(t.Context(), ackEndpoint, reply)
	expect.NoError(t, err)
	expect.Equal(t, "ack", string(reply[:n]), "U3VC\xff\x8f\x01\x08\x00\x00\x2e\xff")
}

func TestStreamRegistersAreChecked(t *testing.T) {
	c := New(even{}, Options{})
	expect.Equal(t, "unaligned", c.writeInteger(maxLeader, 52), sizeNotAligned)
	expect.Equal(t, "no room", c.writeInteger(streamControl, 1), sizesDisagree)
	expect.NoError(t, c.Halt(streamEndpoint))
	expect.Equal(t, "halted", c.writeInteger(streamControl, 1), endpointHalted)

	c = freeRunning(t)
	expect.Equal(t, "size while enabled", c.writeInteger(maxLeader, 128), accessDenied)
	expect.Equal(t, "format while running", c.writeInteger(pixelFormat, mono8), accessDenied)
	_, err := c.Bulk(t.Context(), streamEndpoint, make([]byte, 16))
	expect.Equal(t, "overflow", errors.Is(err, usb.ErrOverflow), true)
}
