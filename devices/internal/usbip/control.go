package usbip

import "github.com/tristim/tristim/devices/usb"

// Standard requests (USB 3.2, section 9.4).
const (
	getStatus        = 0
	clearFeature     = 1
	setFeature       = 3
	getDescriptor    = 6
	getConfiguration = 8
	setConfiguration = 9
	setInterface     = 11
	setExitLatency   = 48
	setIsochDelay    = 49
)

// Parts of a setup packet's first byte.
const (
	typeMask   = 0x60 // zero in a standard request
	toEndpoint = 0x02
)

// control answers a request on endpoint 0, and stalls any that is not standard.
func control(device Device, setup [8]byte, data []byte) (int, error) {
	kind, request, valueLow, valueHigh, endpoint := setup[0], setup[1], setup[2], setup[3], setup[4]
	if kind&typeMask != 0 {
		return 0, usb.ErrStall
	}
	if kind == toEndpoint && request == setFeature {
		return 0, device.Halt(endpoint)
	}
	if kind == toEndpoint && request == clearFeature {
		return 0, device.ClearHalt(endpoint)
	}
	switch request {
	case getDescriptor:
		if descriptor := device.Descriptor(valueHigh, valueLow); descriptor != nil {
			return copy(data, descriptor), nil
		}
	case getStatus:
		return copy(data, []byte{0, 0}), nil
	case getConfiguration:
		return copy(data, []byte{1}), nil
	case clearFeature, setFeature, setConfiguration, setInterface, setExitLatency, setIsochDelay:
		return len(data), nil
	}
	return 0, usb.ErrStall
}
