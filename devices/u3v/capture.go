package u3v

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/tristim/tristim/devices"
	"github.com/tristim/tristim/devices/internal/line"
)

const (
	// frameDelay is how long a frame may take beyond its exposure and its transfer.
	frameDelay = 5 * time.Second
	// timePerByte allows for a link of 2 MB/s, a twentieth of what USB 2 carries.
	timePerByte = 500 * time.Nanosecond
	// A camera may ignore triggers just after it starts. The pause for that grows whenever a first trigger is lost.
	shortestStartPause = 10 * time.Millisecond
	longestStartPause  = time.Second
)

// exposureState follows an exposure time from the caller to the sensor.
type exposureState struct {
	// asked is 0 while the camera's setting is unknown.
	asked, actual time.Duration
	// longest is the longest exposure that the next frame may have.
	longest time.Duration
	// settled is set once a frame has come since the setting changed.
	settled bool
}

// Capture returns a whole frame whose exposure began after the call. A bad frame is taken again, up to three times in all.
func (c *Camera) Capture(ctx context.Context, exposure time.Duration) (*devices.Frame, error) {
	if c.closed {
		return nil, c.named(errors.New("it is closed"))
	}
	var frame *devices.Frame
	mayPass := func(err error) bool { return isLost(err) || errors.Is(err, devices.ErrRefused) }
	err := retry(ctx, mayPass, func() (err error) {
		frame, err = c.attempt(ctx, exposure)
		c.armed = c.armed && err == nil
		return err
	})
	return frame, c.named(err)
}

func (c *Camera) attempt(ctx context.Context, exposure time.Duration) (*devices.Frame, error) {
	if err := c.setExposure(ctx, exposure); err != nil {
		return nil, err
	}
	if !c.exposure.settled {
		if _, _, err := c.expose(ctx); err != nil {
			return nil, err
		}
		c.exposure.settled, c.exposure.longest = true, c.exposure.actual
	}
	l, payload, err := c.expose(ctx)
	if err != nil {
		return nil, err
	}
	if l.format != c.format.code || l.width != c.features.Width || l.height != c.features.Height {
		return nil, badReply("a frame of %d x %d in format 0x%08X came in place of %d x %d in %s",
			l.width, l.height, l.format, c.features.Width, c.features.Height, c.format.name)
	}
	pix, err := c.format.decode(ctx, l, payload)
	if err != nil {
		return nil, err
	}
	return &devices.Frame{Width: l.width, Height: l.height, Pix: pix, Exposure: c.exposure.actual, Saturation: c.saturation(pix)}, nil
}

func (c *Camera) saturation(pix []uint16) uint16 {
	if c.format.depth == 16 {
		return c.words.Saturation(pix)
	}
	return 1<<c.format.depth - 1
}

func (c *Camera) setExposure(ctx context.Context, exposure time.Duration) error {
	e := &c.exposure
	if e.asked != 0 && e.asked == exposure {
		return nil
	}
	e.asked, e.settled = 0, false
	actual, err := c.features.SetExposure(ctx, exposure)
	if err != nil {
		return err
	}
	e.asked, e.actual, e.longest = exposure, actual, max(e.longest, actual)
	return nil
}

// expose triggers a frame and returns it, if it is whole and fresh.
func (c *Camera) expose(ctx context.Context) (leader, []byte, error) {
	if err := c.arm(ctx); err != nil {
		return leader{}, nil, err
	}
	var triggered uint64
	if c.fresh.hasClock {
		var err error
		if triggered, err = readClock(ctx, c.control); err != nil {
			return leader{}, nil, err
		}
	}
	if err := c.stream.queue(); err != nil {
		return leader{}, nil, err
	}
	defer c.stream.cancelQueued()
	losses := c.control.losses
	if err := c.features.Trigger(ctx); err != nil {
		return leader{}, nil, err
	}
	// A trigger that was sent twice may start a second frame.
	c.armed = c.control.losses == losses
	allowed := c.exposure.longest*5/4 + frameDelay + time.Duration(c.stream.plan.payload)*timePerByte
	l, payload, err := c.stream.receive(ctx, time.Now().Add(allowed))
	if errors.Is(err, devices.ErrNoReply) && !c.fresh.inSequence {
		c.startPause = min(10*c.startPause, longestStartPause)
	}
	if err == nil && c.fresh.hasClock && !c.fresh.clockProved {
		err = c.proveClock(ctx, l, triggered)
	}
	if err != nil {
		return leader{}, nil, err
	}
	return l, payload, c.fresh.check(l, triggered)
}

// proveClock checks that the first frame is stamped between its trigger and now. If it is not, frames and latch
// count in different units, and the latch proves nothing.
func (c *Camera) proveClock(ctx context.Context, l leader, triggered uint64) error {
	now, err := readClock(ctx, c.control)
	if err != nil {
		return err
	}
	if l.timestamp < triggered || l.timestamp > now {
		c.fresh.hasClock = false
		return badReply("a frame is stamped %d, outside the clock's %d to %d", l.timestamp, triggered, now)
	}
	c.fresh.clockProved = true
	return nil
}

// arm leaves the camera waiting for a trigger, with nothing in its pipe. Without a clock to tell a frame's age,
// only a restart makes sure of that.
func (c *Camera) arm(ctx context.Context) error {
	if c.armed && c.fresh.hasClock && c.stream.idle(ctx) {
		return nil
	}
	c.fresh.inSequence = false
	for _, step := range []func(context.Context) error{c.stop, c.stream.enable, c.features.Start} {
		if err := step(ctx); err != nil {
			return fmt.Errorf("starting acquisition: %w", err)
		}
	}
	return line.Sleep(ctx, c.startPause)
}

// freshness tells new frames from old ones.
type freshness struct {
	// clockProved is set once a frame has shown that its stamp is by the clock that can be latched.
	hasClock, clockProved bool
	last                  leader
	// inSequence is set if the last frame came since acquisition started, so that block ids must rise from it.
	inSequence bool
}

// check refuses a frame that was seen before, or stamped before the camera's clock read triggered.
func (f *freshness) check(l leader, triggered uint64) error {
	switch {
	case f.inSequence && l.block <= f.last.block:
		return badReply("a stale frame: number %d came after number %d", l.block, f.last.block)
	case l.timestamp == 0 && f.hasClock:
		f.hasClock = false
		return badReply("a frame has no timestamp")
	case l.timestamp != 0 && (l.timestamp < triggered || l.timestamp == f.last.timestamp):
		return badReply("a stale frame, exposed before its trigger")
	}
	f.last, f.inSequence = l, true
	return nil
}
