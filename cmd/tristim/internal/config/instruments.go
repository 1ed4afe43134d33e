package config

import (
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"time"

	"github.com/tristim/tristim/capture"
	"github.com/tristim/tristim/devices"
	"github.com/tristim/tristim/devices/wheel/generic"
)

// The drivers of each instrument.
var (
	CameraDrivers     = []string{"u3v", "gphoto", "indi", "command"}
	WheelDrivers      = []string{"fw102c", "lambda", "ifw", "generic", "manual", "indi", "command"}
	RadiometerDrivers = []string{"cs1000", "cs2000", "pr655", "jeti", "spotread", "file", "command", "none"}
)

// Arguments are a program and its arguments. Only a settings file can give them, and only as a list.
type Arguments []string

// Camera chooses and sets up the camera.
type Camera struct {
	Driver      string   `mapstructure:"driver"`
	Serial      string   `mapstructure:"serial"`
	PixelFormat string   `mapstructure:"pixel_format"`
	Gain        float64  `mapstructure:"gain"`
	BlackLevel  *float64 `mapstructure:"black_level"`
	Port        string   `mapstructure:"port"`
	Model       string   `mapstructure:"model"`
	Aperture    string   `mapstructure:"aperture"`
	ISO         string   `mapstructure:"iso"`

	NominalShutter bool `mapstructure:"nominal_shutter"`
	Saturation     int  `mapstructure:"saturation"`
	// Set lists NAME=VALUE for the camera's own features, and Skip names those to leave alone.
	Set  []string `mapstructure:"set"`
	Skip []string `mapstructure:"skip"`

	Command     Arguments     `mapstructure:"command"`
	Device      string        `mapstructure:"device"`
	MinExposure time.Duration `mapstructure:"min_exposure"`
	Timeout     time.Duration `mapstructure:"timeout"`
}

// Line is a serial instrument's driver and connection.
type Line struct {
	Driver  string        `mapstructure:"driver"`
	Port    string        `mapstructure:"port"`
	Baud    int           `mapstructure:"baud"`
	Timeout time.Duration `mapstructure:"timeout"`
}

// Wheel chooses and sets up the filter wheel.
type Wheel struct {
	Line    `mapstructure:",squash"`
	Slots   int             `mapstructure:"slots"`
	Settle  time.Duration   `mapstructure:"settle"`
	Speed   *int            `mapstructure:"speed"`
	Generic generic.Options `mapstructure:"generic"`

	Command      Arguments `mapstructure:"command"`
	CloseCommand Arguments `mapstructure:"close_command"`
	Device       string    `mapstructure:"device"`
	Set          []string  `mapstructure:"set"`
	// Lamps says that the slots are lamps, not filters, so that there is no one light for a radiometer to measure.
	Lamps bool `mapstructure:"lamps"`
}

// Radiometer chooses and sets up the spectroradiometer. For the file driver, Port is the file.
type Radiometer struct {
	Line    `mapstructure:",squash"`
	Sync    string    `mapstructure:"sync"`
	Command Arguments `mapstructure:"command"`
	Unit    string    `mapstructure:"unit"`
}

func (c *Config) checkInstruments() error {
	if c.Camera.Saturation < 0 || c.Camera.Saturation > math.MaxUint16 {
		return errors.New("camera.saturation must be a count from 1 to 65535")
	}
	if c.Radiometer.Sync != "" {
		if _, err := devices.ParseSync(c.Radiometer.Sync); err != nil {
			return fmt.Errorf("radiometer.sync: %w", err)
		}
	}
	hasLevels := c.Camera.Gain != 0 || c.Camera.BlackLevel != nil
	if hasLevels && (c.Camera.Driver == "indi" || c.Camera.Driver == "command") {
		return errors.New("camera.gain and camera.black_level are for u3v: give this driver its levels in camera.set or camera.command")
	}
	if c.Wheel.Lamps && c.Shoot.Illuminant == "" {
		return errors.New("wheel.lamps needs shoot.illuminant: the light, such as D50, for which colours are to be computed")
	}
	return nil
}

// Dir returns the folder in which the settings' commands run.
func (c *Config) Dir() string { return filepath.Dir(c.File) }

// checkStrayCommands refuses commands in a file that was merely found in a shoot's folder. Shoots travel between labs,
// and working in one must never run what its sender wrote.
func (c *Config) checkStrayCommands() error {
	if len(c.Camera.Command)+len(c.Wheel.Command)+len(c.Wheel.CloseCommand)+len(c.Radiometer.Command) == 0 {
		return nil
	}
	if _, err := os.Stat(filepath.Join(c.Dir(), capture.ManifestName)); err == nil {
		return errors.New("it lies in a shoot's folder and names programs to run: if it is your own, choose it with --config")
	}
	return nil
}

// Particulars describes the settings of version 2 that change the camera's counts. It is empty if none is used.
func (c Camera) Particulars() string {
	var text string
	if len(c.Set)+len(c.Skip) > 0 {
		text += fmt.Sprintf(" set=%q skip=%q", c.Set, c.Skip)
	}
	if len(c.Command) > 0 {
		text += fmt.Sprintf(" command=%q", c.Command)
	}
	return text
}
