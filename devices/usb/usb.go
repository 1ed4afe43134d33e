// Package usb is the transport between a USB driver and a device, real or simulated.
package usb

import (
	"context"
	"errors"
)

// Device is an open USB device. Transfers on different endpoints may run at once.
// Once it is unplugged, every call wraps devices.ErrDisconnected.
type Device interface {
	// Configuration returns the active configuration descriptor with all that follows it, as the device sent it.
	Configuration() ([]byte, error)
	// Claim takes an interface until Close.
	Claim(iface uint8) error
	// Bulk does one transfer: into data if bit 7 of the endpoint's address is set, or else out of it. A transfer in ends
	// when data is full or a short packet comes. If the context ends first, it returns the count so far and the context's error.
	Bulk(ctx context.Context, endpoint uint8, data []byte) (int, error)
	// Halt stalls an endpoint, with SET_FEATURE, and ClearHalt releases it.
	Halt(endpoint uint8) error
	ClearHalt(endpoint uint8) error
	Close() error
}

// Queuer is a [Device] that can have several transfers in flight on one endpoint. They end in the order of submission.
type Queuer interface {
	// Submit starts a transfer into data, of at most 1 MiB, and returns once it is in the endpoint's queue.
	Submit(endpoint uint8, data []byte) (Transfer, error)
}

// Transfer is one in flight. Its buffer is free again once either method has returned.
type Transfer interface {
	// Wait ends as [Device.Bulk] does.
	Wait(ctx context.Context) (int, error)
	// Cancel gives the transfer up, with whatever it has received.
	Cancel()
}

// Faults of a transfer, for use with [errors.Is].
var (
	ErrStall    = errors.New("the endpoint is halted")
	ErrOverflow = errors.New("the device sent more than was asked for")
)
