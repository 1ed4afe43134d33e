//go:build linux

package main

import (
	"context"

	"github.com/tristim/tristim/devices/sim/simu3v"
)

// Types of descriptor.
const (
	kindDevice        = 1
	kindConfiguration = 2
	kindString        = 3
	kindEndpoint      = 5
	kindObjectStore   = 15
)

// Aravis 0.8.26 takes one endpoint number for both directions of the control channel, whereas the simulator, like some
// cameras, has two. So the host is shown its endpoint for acknowledgements under the number of that for commands.
const simulatedAckEndpoint, shownAckEndpoint = 0x85, 0x84

// device is the camera as the kernel sees it.
type device struct{ *simu3v.Camera }

func (d device) Descriptor(kind, index uint8) []byte {
	switch kind {
	case kindDevice:
		return d.DeviceDescriptor()
	case kindConfiguration:
		return d.shownConfiguration()
	case kindString:
		return d.StringDescriptor(index)
	case kindObjectStore:
		return d.BOSDescriptor()
	}
	return nil
}

func (d device) shownConfiguration() []byte {
	configuration, _ := d.Configuration() // nil once unplugged
	for rest := configuration; len(rest) > 0; rest = rest[rest[0]:] {
		if rest[1] == kindEndpoint && rest[2] == simulatedAckEndpoint {
			rest[2] = shownAckEndpoint
		}
	}
	return configuration
}

func simulated(endpoint uint8) uint8 {
	if endpoint == shownAckEndpoint {
		return simulatedAckEndpoint
	}
	return endpoint
}

func (d device) Bulk(ctx context.Context, endpoint uint8, data []byte) (int, error) {
	return d.Camera.Bulk(ctx, simulated(endpoint), data)
}

func (d device) Halt(endpoint uint8) error      { return d.Camera.Halt(simulated(endpoint)) }
func (d device) ClearHalt(endpoint uint8) error { return d.Camera.ClearHalt(simulated(endpoint)) }
