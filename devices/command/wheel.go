package command

import (
	"context"
	"fmt"
	"strconv"
	"time"

	"github.com/tristim/tristim/devices/internal/line"
	"github.com/tristim/tristim/devices/internal/motion"
	"github.com/tristim/tristim/raster"
)

// WheelOptions describe the program of a wheel or of a set of lamps. It is given {slot}, and ends once all is at rest.
type WheelOptions struct {
	Program
	// CloseArguments, if any, are run on closing, to turn lamps off.
	CloseArguments []string
	// Slots is by default as many as a shoot can have.
	Slots int
	// Settle is a rest after each move. There is none by default.
	Settle time.Duration
}

// Wheel makes each move by running a program.
type Wheel struct {
	mover runner
	// closer is nil if there is nothing to run on closing.
	closer *runner
	slots  int
	settle time.Duration
}

// OpenWheel checks the options. It runs nothing.
func OpenWheel(options WheelOptions) (*Wheel, error) {
	mover, err := newRunner("wheel", options.Program, time.Minute, slotMark)
	if err != nil {
		return nil, err
	}
	slots, err := motion.Slots(options.Slots, 0, raster.MaxChannels)
	if err != nil {
		return nil, err
	}
	w := &Wheel{mover: mover, slots: slots, settle: options.Settle}
	if len(options.CloseArguments) > 0 {
		closing := options.Program
		closing.Arguments = options.CloseArguments
		closer, err := newRunner("wheel", closing, time.Minute)
		if err != nil {
			return nil, err
		}
		w.closer = &closer
	}
	return w, nil
}

// Identity returns the command.
func (w *Wheel) Identity() string { return w.mover.identity() }

// Slots returns the number of slots.
func (w *Wheel) Slots() int { return w.slots }

// Move runs the program.
func (w *Wheel) Move(ctx context.Context, slot int) error {
	if slot < 1 || slot > w.slots {
		return w.mover.named(fmt.Errorf("there is no slot %d: the wheel has slots 1 to %d", slot, w.slots))
	}
	if _, err := w.mover.run(ctx, 0, slotMark, strconv.Itoa(slot)); err != nil {
		return w.mover.named(fmt.Errorf("moving to slot %d: %w", slot, err))
	}
	return line.Sleep(ctx, w.settle)
}

// Close runs the closing command, once.
func (w *Wheel) Close() error {
	wasOpen := !w.mover.closed
	w.mover.closed = true
	if !wasOpen || w.closer == nil {
		return nil
	}
	if _, err := w.closer.run(context.Background(), 0); err != nil {
		return w.closer.named(fmt.Errorf("closing: %w", err))
	}
	return nil
}
