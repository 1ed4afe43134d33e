package devices

import (
	"context"
	"fmt"
	"math"
	"strconv"
	"strings"
)

// SyncMode is how a radiometer fits its exposure to a flickering light.
type SyncMode string

// The modes. No instrument has them all.
const (
	SyncNone      SyncMode = "none"
	SyncAuto      SyncMode = "auto"
	SyncExternal  SyncMode = "external"
	SyncFrequency SyncMode = "frequency"
)

// Sync is a radiometer's sync setting.
type Sync struct {
	Mode SyncMode
	// Hertz is the light's frequency, for [SyncFrequency].
	Hertz float64
}

// Synchroniser is a radiometer whose sync can be set.
type Synchroniser interface {
	SetSync(ctx context.Context, sync Sync) error
}

// ParseSync reads none, auto, external, or a frequency such as 100 or 59.94 Hz.
func ParseSync(text string) (Sync, error) {
	word := strings.ToLower(strings.TrimSpace(text))
	switch mode := SyncMode(word); mode {
	case SyncNone, SyncAuto, SyncExternal:
		return Sync{Mode: mode}, nil
	}
	hertz, err := strconv.ParseFloat(strings.TrimSpace(strings.TrimSuffix(word, "hz")), 64)
	if err != nil || !(hertz > 0) || math.IsInf(hertz, 0) {
		return Sync{}, fmt.Errorf("%q is not none, auto, external or a frequency such as 100Hz", text)
	}
	return Sync{Mode: SyncFrequency, Hertz: hertz}, nil
}

func (s Sync) String() string {
	if s.Mode == SyncFrequency {
		return fmt.Sprintf("%g Hz", s.Hertz)
	}
	return string(s.Mode)
}
