// Package simu3v makes any [devices.Camera] a USB3 Vision device, at the level of descriptors, packets and registers.
//
// It shares no code with the u3v driver. Like many real cameras it powers up free-running in Mono8 with gamma, a look-up
// table, automatic gain and automatic exposure on, and these do change the pixels. It does not wait out an exposure.
package simu3v

import (
	"context"
	"fmt"
	"sync"
	"time"

	"github.com/tristim/tristim/devices"
	"github.com/tristim/tristim/devices/usb"
)

// Options are the ways in which real cameras differ. The zero value is a well-behaved camera.
type Options struct {
	// Zipped stores the GenICam description as a ZIP archive.
	Zipped bool
	// Alignment is the power of two of which transfer sizes must be multiples. The default is 64.
	Alignment uint32
	// PendingAcks answers every write with a pending acknowledgement first.
	PendingAcks bool
	// LateExposure makes an exposure that is set during acquisition reach the sensor one frame late.
	LateExposure bool
	// NoClock leaves out the timestamp latch.
	NoClock bool
	// LowMono16 puts the sensor's 14 bits at the bottom of a Mono16 word, not at the top.
	LowMono16 bool
	// StartTime is how long triggers are ignored after AcquisitionStart.
	StartTime time.Duration
	// FrameTick is the unit of the frames' stamps, if it is not the latch's nanosecond.
	FrameTick time.Duration
	// LittleMemory loses part of a frame unless its leader's and its first payload's transfers are waiting at the trigger.
	LittleMemory bool
}

// Camera is a simulated USB3 Vision camera. It implements [usb.Device] and is safe for concurrent use.
type Camera struct {
	sensor  devices.Camera
	info    devices.CameraInfo
	options Options
	powerUp time.Time
	workers sync.WaitGroup

	mu sync.Mutex
	// changed is closed and replaced whenever a waiting transfer should look again.
	changed   chan struct{}
	memory    memory
	claimed   map[uint8]bool
	halted    map[uint8]bool
	queued    map[uint8][][]byte
	faults    map[Fault]int
	unplugged bool
	// submitted counts the host's transfers that are in the stream endpoint's queue.
	submitted int
	clock     uint64
	run       *acquisition
	// previous is the last picture taken, which stale frames repeat.
	previous picture
}

// New returns a camera whose pictures come from a 14-bit sensor that knows its size. The sensor stays the caller's to close.
func New(camera devices.Camera, options Options) *Camera {
	if options.Alignment == 0 {
		options.Alignment = 64
	}
	c := &Camera{
		sensor: camera, info: camera.Info(), options: options, powerUp: time.Now(),
		changed: make(chan struct{}),
		claimed: map[uint8]bool{}, halted: map[uint8]bool{}, queued: map[uint8][][]byte{}, faults: map[Fault]int{},
	}
	c.resetRegisters()
	return c
}

var errUnplugged = fmt.Errorf("simulated USB camera: %w", devices.ErrDisconnected)

// Claim takes the control or the stream interface.
func (c *Camera) Claim(iface uint8) error {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.unplugged {
		return errUnplugged
	}
	if iface != controlInterface && iface != streamInterface {
		return fmt.Errorf("simulated USB camera: no interface %d", iface)
	}
	c.claimed[iface] = true
	return nil
}

// Bulk does one transfer. Claiming is the host's business, so it is not required here.
func (c *Camera) Bulk(ctx context.Context, endpoint uint8, data []byte) (int, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	for {
		if err := c.checkEndpoint(endpoint); err != nil {
			return 0, err
		}
		switch {
		case ctx.Err() != nil:
			return 0, ctx.Err()
		case c.halted[endpoint]:
			return 0, usb.ErrStall
		case endpoint == commandEndpoint:
			c.serve(data)
			return len(data), nil
		case len(c.queued[endpoint]) > 0:
			return c.deliver(endpoint, data)
		case endpoint == streamEndpoint:
			c.runFree()
		}
		changed := c.changed
		c.mu.Unlock()
		select {
		case <-changed:
		case <-ctx.Done():
		}
		c.mu.Lock()
	}
}

// Submit implements [usb.Queuer]. The data move when the transfer is waited for.
func (c *Camera) Submit(endpoint uint8, data []byte) (usb.Transfer, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.submitted++
	return transfer{camera: c, endpoint: endpoint, data: data}, nil
}

type transfer struct {
	camera   *Camera
	endpoint uint8
	data     []byte
}

func (t transfer) Wait(ctx context.Context) (int, error) {
	defer t.Cancel()
	return t.camera.Bulk(ctx, t.endpoint, t.data)
}

func (t transfer) Cancel() {
	t.camera.mu.Lock()
	defer t.camera.mu.Unlock()
	t.camera.submitted--
}

// deliver hands over the next transfer. A buffer that fills on a packet boundary leaves the rest for the next read.
func (c *Camera) deliver(endpoint uint8, data []byte) (int, error) {
	queue := c.queued[endpoint]
	n := copy(data, queue[0])
	rest := queue[0][n:]
	if len(rest) > 0 && n%packetSize == 0 {
		queue[0] = rest
		return n, nil
	}
	queue[0], c.queued[endpoint] = nil, queue[1:]
	if len(rest) > 0 {
		return n, usb.ErrOverflow
	}
	return n, nil
}

func (c *Camera) checkEndpoint(endpoint uint8) error {
	if c.unplugged {
		return errUnplugged
	}
	if endpoint != commandEndpoint && endpoint != ackEndpoint && endpoint != streamEndpoint {
		return fmt.Errorf("simulated USB camera: no endpoint %#02x", endpoint)
	}
	return nil
}

// Halt stalls an endpoint and drops what was waiting at it. Halting the stream also clears its enable bit.
func (c *Camera) Halt(endpoint uint8) error {
	c.mu.Lock()
	defer c.mu.Unlock()
	if err := c.checkEndpoint(endpoint); err != nil {
		return err
	}
	c.halted[endpoint], c.queued[endpoint] = true, nil
	if endpoint == streamEndpoint {
		c.memory.set32(streamControl, 0)
	}
	c.wake()
	return nil
}

// ClearHalt releases an endpoint.
func (c *Camera) ClearHalt(endpoint uint8) error {
	c.mu.Lock()
	defer c.mu.Unlock()
	if err := c.checkEndpoint(endpoint); err != nil {
		return err
	}
	c.halted[endpoint] = false
	return nil
}

// Close waits for exposures under way. The camera keeps its state, as a powered one does, and can be opened again.
func (c *Camera) Close() error {
	c.mu.Lock()
	clear(c.claimed)
	c.mu.Unlock()
	c.workers.Wait()
	return nil
}

// InUse reports whether a host has left an interface claimed, the stream enabled or acquisition running.
func (c *Camera) InUse() bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	return len(c.claimed) > 0 || c.streaming() || c.run != nil || c.submitted > 0
}

func (c *Camera) send(endpoint uint8, transfers ...[]byte) {
	c.queued[endpoint] = append(c.queued[endpoint], transfers...)
	c.wake()
}

func (c *Camera) wake() {
	close(c.changed)
	c.changed = make(chan struct{})
}
