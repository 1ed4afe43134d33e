//go:build linux && usbguest

package libusb_test

import (
	"bytes"
	"context"
	"sync/atomic"

	"github.com/tristim/tristim/devices/usb"
)

const (
	endpointOut = 0x01
	endpointIn  = 0x82
	packetSize  = 1024
)

// echoConfiguration has a descriptor of another kind after each standard one.
var echoConfiguration = []byte{
	9, 2, 56, 0, 1, 1, 0, 0x80, 50,
	8, 11, 0, 1, 0xFF, 0, 0, 0,
	9, 4, 0, 0, 2, 0xFF, 0, 0, 0,
	4, 0x24, 1, 2,
	7, 5, endpointOut, 2, 0, 4, 0,
	6, 0x30, 0, 0, 0, 0,
	7, 5, endpointIn, 2, 0, 4, 0,
	6, 0x30, 0, 0, 0, 0,
}

// echo sends back each message, in packets. It sends no empty packet after one that ends in a full packet.
type echo struct {
	usb.Device // the methods that the server does not call
	messages   chan []byte
	unsent     []byte
	halted     atomic.Bool
}

func (e *echo) Descriptor(kind, index uint8) []byte {
	return map[[2]uint8][]byte{
		{1, 0}:  {18, 1, 0, 3, 0, 0, 0, 9, 0x09, 0x12, 1, 0, 0, 1, 1, 2, 3, 1},
		{2, 0}:  echoConfiguration,
		{3, 0}:  {4, 3, 0x09, 0x04},
		{3, 1}:  {10, 3, 'T', 0, 'e', 0, 's', 0, 't', 0},
		{3, 2}:  {10, 3, 'E', 0, 'c', 0, 'h', 0, 'o', 0},
		{3, 3}:  {6, 3, 'E', 0, '1', 0},
		{15, 0}: {5, 15, 15, 0, 1, 10, 16, 3, 0, 8, 0, 3, 0, 0, 0},
	}[[2]uint8{kind, index}]
}

func (e *echo) Halt(uint8) error      { e.halted.Store(true); return nil }
func (e *echo) ClearHalt(uint8) error { e.halted.Store(false); return nil }

func (e *echo) Bulk(ctx context.Context, endpoint uint8, data []byte) (int, error) {
	if e.halted.Load() {
		return 0, usb.ErrStall
	}
	if endpoint == endpointOut {
		e.messages <- bytes.Clone(data)
		return len(data), nil
	}
	for count := 0; ; {
		if len(e.unsent) == 0 {
			select {
			case e.unsent = <-e.messages:
			case <-ctx.Done():
				return count, ctx.Err()
			}
		}
		packet := e.unsent[:min(packetSize, len(e.unsent))]
		e.unsent = e.unsent[len(packet):]
		if len(packet) > len(data)-count {
			return count, usb.ErrOverflow
		}
		if count += copy(data[count:], packet); count == len(data) || len(packet) < packetSize {
			return count, nil
		}
	}
}
