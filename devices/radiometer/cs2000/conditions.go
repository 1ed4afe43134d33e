package cs2000

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/tristim/tristim/devices"
	"github.com/tristim/tristim/devices/internal/line"
)

// The frequencies of internal sync, in Hz.
const (
	lowestSync  = 20
	highestSync = 200
)

// SetSync sets no sync, external sync, or a frequency from 20 to 200 Hz. The instrument keeps it in flash memory,
// so it is written only if it differs.
func (r *Radiometer) SetSync(ctx context.Context, sync devices.Sync) error {
	var wanted []int
	switch {
	case sync.Mode == devices.SyncNone:
		wanted = []int{0}
	case sync.Mode == devices.SyncFrequency && sync.Hertz >= lowestSync && sync.Hertz <= highestSync:
		wanted = []int{1, int(math.Round(100 * sync.Hertz))}
	case sync.Mode == devices.SyncExternal:
		wanted = []int{2}
	default:
		return fmt.Errorf("%s: sync cannot be %v: choose none, external, or %d to %d Hz", name, sync, lowestSync, highestSync)
	}
	err := r.link.Exchange(ctx, func() error {
		held, err := r.readSync(ctx)
		if line.Fatal(err) || slices.Equal(held, wanted) {
			return err
		}
		command := "SCMS"
		for _, number := range wanted {
			command += "," + strconv.Itoa(number)
		}
		return r.insist(ctx, command, line.Ordinary)
	})
	if err != nil {
		return fmt.Errorf("%s: setting sync to %v: %w", name, sync, err)
	}
	return nil
}

// readSync returns the mode and, for internal sync, the frequency in hundredths of a hertz.
func (r *Radiometer) readSync(ctx context.Context) ([]int, error) {
	fields, err := r.link.Query(ctx, "SCMR", line.Brief)
	if err != nil {
		return nil, err
	}
	numbers := make([]int, len(fields))
	for i, field := range fields {
		if numbers[i], err = strconv.Atoi(field); err != nil {
			return nil, line.Unexpected(field)
		}
	}
	return numbers, nil
}

// conditionFields are the fields of MEDR,0,0,1, with the meaning of their codes where the open drivers give it.
// The third, the integration time, follows the light and is no setting.
var conditionFields = []struct {
	name  string
	words map[string]string
}{
	{name: "speed", words: map[string]string{"0": "normal", "1": "fast", "2": "multi normal", "3": "manual", "4": "multi fast"}},
	{name: "sync", words: map[string]string{"0": "none", "1": "internal", "2": "external"}},
	{},
	{name: "internal ND", words: map[string]string{"0": "off", "1": "on"}},
	{name: "close-up lens code"},
	{name: "external ND code"},
	{name: "angle code"},
	{name: "calibration channel"},
}

// Conditions returns those of the last measurement.
func (r *Radiometer) Conditions(ctx context.Context) (string, error) {
	var parts []string
	err := r.link.Exchange(ctx, func() error {
		fields, err := r.link.Query(ctx, "MEDR,0,0,1", line.Brief)
		if err != nil {
			return err
		}
		for i, field := range conditionFields[:min(len(fields), len(conditionFields))] {
			if field.name != "" {
				parts = append(parts, field.name+" "+cmp.Or(field.words[fields[i]], fields[i]))
			}
		}
		held, err := r.readSync(ctx)
		if len(held) == 2 && held[0] == 1 {
			parts = append(parts, fmt.Sprintf("sync frequency %g Hz", float64(held[1])/100))
		}
		return err
	})
	return strings.Join(parts, ", "), line.Optional(err)
}
