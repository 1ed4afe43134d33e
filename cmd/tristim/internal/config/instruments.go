package config

import (
	"errors"
	"fmt"
	"math"

	"github.com/tristim/tristim/devices"
)

func (c *Config) checkInstruments() error {
	if c.Camera.Saturation < 0 || c.Camera.Saturation > math.MaxUint16 {
		return errors.New("camera.saturation must be a count from 1 to 65535")
	}
	if c.Radiometer.Sync != "" {
		if _, err := devices.ParseSync(c.Radiometer.Sync); err != nil {
			return fmt.Errorf("radiometer.sync: %w", err)
		}
	}
	return nil
}

// Particulars describes the settings of version 2 that change the camera's counts. It is empty if none is used.
func (c Camera) Particulars() string {
	var text string
	if len(c.Set)+len(c.Skip) > 0 {
		text += fmt.Sprintf(" set=%q skip=%q", c.Set, c.Skip)
	}
	return text
}
