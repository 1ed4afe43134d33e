package indi

import (
	"cmp"
	"context"
	"fmt"
	"strconv"
	"time"

	"github.com/tristim/tristim/devices/internal/line"
	"github.com/tristim/tristim/devices/internal/motion"
)

const (
	slotProperty = "FILTER_SLOT"
	slotMember   = "FILTER_SLOT_VALUE"
)

// WheelOptions choose a wheel, which may be part of a camera.
type WheelOptions struct {
	Options
	// Slots is by default what the wheel says.
	Slots int
	// Settle is the rest after a move: 100 ms by default, none if negative.
	Settle time.Duration
}

// Wheel is a connected filter wheel. It implements devices.Wheel and devices.Identifier.
type Wheel struct {
	*device
	slots  int
	settle time.Duration
}

// OpenWheel connects a wheel.
func OpenWheel(ctx context.Context, options WheelOptions) (*Wheel, error) {
	w := &Wheel{settle: cmp.Or(options.Settle, 100*time.Millisecond)}
	err := open(ctx, "wheel", options.Options, func(d *device, assignments []assignment) error {
		w.device = d
		if _, err := d.awaitReady(ctx, slotProperty, func(p element) bool { return slotsOf(p) > 0 }); err != nil {
			return err
		}
		if err := d.assignAll(ctx, assignments); err != nil {
			return err
		}
		// A wheel may home as it connects, and know its size only then.
		property, err := d.refresh(ctx, slotProperty, d.deadline(0))
		if err == nil {
			w.slots, err = motion.Slots(options.Slots, slotsOf(property), 0)
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	return w, nil
}

func slotsOf(property element) int {
	m, _ := property.member(slotMember)
	return int(number(m.Max))
}

// Slots returns the number of slots.
func (w *Wheel) Slots() int { return w.slots }

// Move waits out any earlier move, and returns once the wheel is Ok at the slot and has settled.
func (w *Wheel) Move(ctx context.Context, slot int) error {
	if slot < 1 || slot > w.slots {
		return w.named(fmt.Errorf("there is no slot %d: the wheel has slots 1 to %d", slot, w.slots))
	}
	_, err := w.refresh(ctx, slotProperty, w.deadline(0))
	if err == nil {
		err = w.request(ctx, slotProperty, values{slotMember: strconv.Itoa(slot)}, w.timeout, stateOK)
	}
	if err != nil {
		return w.named(fmt.Errorf("moving to slot %d: %w", slot, err))
	}
	return line.Sleep(ctx, w.settle)
}
