package libusb

import (
	"fmt"
	"io/fs"
	"sync"
	"sync/atomic"
)

// The standard request that halts an endpoint (USB 2.0, section 9.4.9).
const (
	toEndpoint          = 0x02
	setFeature          = 0x03
	endpointHalt        = 0
	controlMilliseconds = 2000
)

// device is an open device. It owns its libusb context, and a goroutine that handles the context's events.
type device struct {
	lib    *library
	bus    *snapshot
	ref    deviceRef
	handle handleRef
	name   string

	calls     sync.RWMutex  // held for reading by every call in progress
	closing   chan struct{} // closed when Close begins
	closeOnce sync.Once

	events     sync.WaitGroup
	stopEvents atomic.Bool

	claimLock sync.Mutex
	claimed   []uint8
}

func newDevice(bus *snapshot, ref deviceRef, handle handleRef, name string) *device {
	d := &device{lib: bus.lib, bus: bus, ref: ref, handle: handle, name: name, closing: make(chan struct{})}
	d.events.Go(func() {
		for !d.stopEvents.Load() {
			d.lib.handleEvents(bus.context) // a fault reaches the transfer that it concerns
		}
	})
	return d
}

// use runs a call while the device is kept open, and names the device in its error.
func (d *device) use(call func() error) error {
	d.calls.RLock()
	defer d.calls.RUnlock()
	var err error
	select {
	case <-d.closing:
		err = fs.ErrClosed
	default:
		err = call()
	}
	if err != nil {
		return fmt.Errorf("%s: %w", d.name, err)
	}
	return nil
}

func (d *device) Configuration() (configuration []byte, err error) {
	err = d.use(func() error {
		configuration, err = d.lib.configuration(d.ref)
		return err
	})
	return configuration, err
}

func (d *device) Claim(iface uint8) error {
	return d.use(func() error {
		// A kernel driver gives the interface up until it is released. Where that is not supported, the claim tells.
		d.lib.detachKernelDrivers(d.handle, 1)
		if err := d.lib.claimInterface(d.handle, int32(iface)).err(); err != nil {
			return err
		}
		d.claimLock.Lock()
		defer d.claimLock.Unlock()
		d.claimed = append(d.claimed, iface)
		return nil
	})
}

func (d *device) Halt(endpoint uint8) error {
	return d.use(func() error {
		return d.lib.controlTransfer(d.handle, toEndpoint, setFeature, endpointHalt, uint16(endpoint), nil, 0, controlMilliseconds).err()
	})
}

func (d *device) ClearHalt(endpoint uint8) error {
	return d.use(func() error { return d.lib.clearHalt(d.handle, endpoint).err() })
}

// Close cancels the transfers in progress and waits for them. It may be called again.
func (d *device) Close() error {
	d.closeOnce.Do(func() {
		close(d.closing)
		d.calls.Lock()
		defer d.calls.Unlock()
		for _, iface := range d.claimed {
			d.lib.releaseInterface(d.handle, int32(iface)) // fails only if the device or the claim is gone already
		}
		d.stopEvents.Store(true)
		d.lib.interruptEventHandler(d.bus.context)
		d.events.Wait()
		d.lib.close(d.handle)
		d.bus.close()
	})
	return nil
}
