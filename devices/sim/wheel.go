package sim

import (
	"context"
	"fmt"
)

const wheelSlots = 6

type wheel struct{ rig *Rig }

func (wheel) Slots() int { return wheelSlots }

func (w wheel) Move(ctx context.Context, slot int) error {
	if slot < 1 || slot > wheelSlots {
		return fmt.Errorf("simulated wheel: no slot %d: use 1 to %d", slot, wheelSlots)
	}
	if err := ctx.Err(); err != nil {
		return fmt.Errorf("simulated wheel: %w", err)
	}
	w.rig.mu.Lock()
	defer w.rig.mu.Unlock()
	if slot != w.rig.slot {
		w.rig.moves++
	}
	w.rig.slot = slot
	return nil
}

func (wheel) Close() error { return nil }
