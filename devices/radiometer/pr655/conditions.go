package pr655

import (
	"context"
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/tristim/tristim/devices"
	"github.com/tristim/tristim/devices/internal/line"
)

// The frequencies that sync can be given, in Hz.
const (
	lowestSync  = 20
	highestSync = 400
)

// SetSync sets no sync, automatic sync, or a whole frequency from 20 to 400 Hz.
func (r *Radiometer) SetSync(ctx context.Context, sync devices.Sync) error {
	var commands []string
	switch hertz := math.Round(sync.Hertz); {
	case sync.Mode == devices.SyncNone:
		commands = []string{"SS0"}
	case sync.Mode == devices.SyncAuto:
		commands = []string{"SS1"}
	case sync.Mode == devices.SyncFrequency && hertz == sync.Hertz && hertz >= lowestSync && hertz <= highestSync:
		commands = []string{"SS3", fmt.Sprintf("SK%03.0f", hertz)} // as Psychtoolbox sends them
	default:
		return fmt.Errorf("%s: sync cannot be %v: choose none, auto, or a whole number from %d to %d Hz", name, sync, lowestSync, highestSync)
	}
	return r.line.Exchange(ctx, func() error {
		for _, command := range commands {
			if _, err := r.ask(ctx, command, line.Ordinary); err != nil {
				r.fault = err
				return fmt.Errorf("%s: setting sync to %v: %w", name, sync, err)
			}
		}
		return nil
	})
}

// Conditions returns the set-up in the instrument's own words: lens, add-ons, aperture, exposure, averaging and sync.
func (r *Radiometer) Conditions(ctx context.Context) (string, error) {
	var fields []string
	err := r.line.Exchange(ctx, func() (err error) {
		fields, err = r.ask(ctx, "D602", line.Ordinary)
		return err
	})
	if errors.Is(err, devices.ErrRefused) {
		err = r.clearError(ctx)
	}
	return strings.Join(fields, ", "), line.Optional(err)
}
