// Package manual is a wheel, or a filter holder, that the operator works by hand.
package manual

import (
	"context"
	"fmt"
)

// Wheel asks the operator for every change of filter.
type Wheel struct {
	slots  int
	prompt func(ctx context.Context, slot int) error
	// at is the slot in place, or 0 if that is not known.
	at int
}

// New returns a wheel whose moves call prompt, which returns once the operator has put the slot's filter in place.
func New(slots int, prompt func(ctx context.Context, slot int) error) *Wheel {
	return &Wheel{slots: slots, prompt: prompt}
}

// Identity says what kind of wheel this is.
func (*Wheel) Identity() string { return "filters changed by hand" }

// Slots returns the number of slots.
func (w *Wheel) Slots() int { return w.slots }

// Move prompts the operator, unless the filter is already in place.
func (w *Wheel) Move(ctx context.Context, slot int) error {
	if slot < 1 || slot > w.slots {
		return fmt.Errorf("manual: there is no slot %d: the wheel has slots 1 to %d", slot, w.slots)
	}
	if err := ctx.Err(); err != nil || slot == w.at {
		return err
	}
	w.at = 0
	if err := w.prompt(ctx, slot); err != nil {
		return fmt.Errorf("manual: changing to slot %d: %w", slot, err)
	}
	w.at = slot
	return nil
}

// Close does nothing.
func (*Wheel) Close() error { return nil }
