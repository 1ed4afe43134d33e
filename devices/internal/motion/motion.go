// Package motion holds what the wheel drivers share: checking, confirming and settling a move.
package motion

import (
	"cmp"
	"context"
	"fmt"
	"time"

	"github.com/tristim/tristim/devices"
	"github.com/tristim/tristim/devices/internal/line"
)

const (
	usualSettle = 100 * time.Millisecond
	askEvery    = 100 * time.Millisecond
)

// Mover is what a driver knows of its wheel.
type Mover struct {
	Driver string
	Slots  int
	// Settle is the rest after a move: 0 for the usual, negative for none.
	Settle time.Duration
}

// Move checks the slot, calls turn on a clean line, and lets the wheel settle.
func (m Mover) Move(ctx context.Context, l *line.Line, slot int, turn func() error) error {
	if slot < 1 || slot > m.Slots {
		return fmt.Errorf("%s: there is no slot %d: the wheel has slots 1 to %d", m.Driver, slot, m.Slots)
	}
	if err := l.Exchange(ctx, turn); err != nil {
		err = line.Advise(err, "check the power, the cable and the baud rate, and that the wheel turns freely")
		return fmt.Errorf("%s: moving to slot %d: %w", m.Driver, slot, err)
	}
	return line.Sleep(ctx, cmp.Or(m.Settle, usualSettle))
}

// Confirm asks for the wheel's position until it is the slot or the deadline passes.
func Confirm(ctx context.Context, deadline time.Time, slot int, position func(context.Context) (int, error)) error {
	for {
		at, err := position(ctx)
		if err != nil || at == slot {
			return err
		}
		if time.Now().After(deadline) {
			return fmt.Errorf("%w: the wheel is at position %d, not %d: check that it is not jammed", devices.ErrRefused, at, slot)
		}
		if err := line.Sleep(ctx, askEvery); err != nil {
			return err
		}
	}
}

// Slots returns how many slots to use: those configured, else those that the wheel has, else the usual number.
// Either of the first two is 0 if unknown.
func Slots(configured, has, usual int) (int, error) {
	if configured < 0 {
		return 0, fmt.Errorf("a wheel cannot have %d slots: correct the configuration", configured)
	}
	if has > 0 && configured > has {
		return 0, fmt.Errorf("%d slots are configured, but the wheel has %d: correct the configuration or the wheel's own setting", configured, has)
	}
	return cmp.Or(configured, has, usual), nil
}
