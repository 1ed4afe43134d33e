// Package config reads a lab's settings from a file, TRISTIM_* variables and flags, each overriding the one before.
package config

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/tristim/tristim/calibrate/chart"
	"github.com/tristim/tristim/capture"
	"github.com/tristim/tristim/capture/sequence"
	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/raster"
	"github.com/tristim/tristim/warn"
)

// version is the newest version of the file that is understood. A new key does not raise it, since an unknown one is refused by name.
const version = 1

// Config is every setting. The file that init writes explains each.
type Config struct {
	// File is where the settings were read, if anywhere.
	File string `mapstructure:"-"`
	// Warnings name variables that look like settings and are none.
	Warnings warn.List `mapstructure:"-"`

	Version    int               `mapstructure:"version"`
	Data       string            `mapstructure:"data"`
	Simulator  Simulator         `mapstructure:"simulator"`
	Camera     Camera            `mapstructure:"camera"`
	Wheel      Wheel             `mapstructure:"wheel"`
	Filters    []sequence.Filter `mapstructure:"filters"`
	Radiometer Radiometer        `mapstructure:"radiometer"`
	Shoot      Shoot             `mapstructure:"shoot"`
	Charts     []Chart           `mapstructure:"charts"`
	Serve      Serve             `mapstructure:"serve"`
}

// Serve sets up the daemon.
type Serve struct {
	Listen  string `mapstructure:"listen"`
	Token   string `mapstructure:"token"`
	TLSCert string `mapstructure:"tls_cert"`
	TLSKey  string `mapstructure:"tls_key"`
	// Hosts are further names by which it may be reached.
	Hosts []string `mapstructure:"hosts"`
}

// Simulator puts simulated instruments at the far end of the drivers.
type Simulator struct {
	Enabled   bool    `mapstructure:"enabled"`
	Size      Size    `mapstructure:"size"`
	Seed      uint64  `mapstructure:"seed"`
	Light     string  `mapstructure:"light"`
	LampDrift float64 `mapstructure:"lamp_drift"`
	// Faults are those of the lens and the sensor that are switched on.
	Faults Faults `mapstructure:"faults"`
	// Prompts makes it wait for the operator, as a real rig does.
	Prompts bool `mapstructure:"prompts"`
}

// Shoot holds the defaults of a shoot.
type Shoot struct {
	Plate             *raster.Region      `mapstructure:"plate"`
	PlateReflectance  capture.Reflectance `mapstructure:"plate_reflectance"`
	Illuminant        string              `mapstructure:"illuminant"`
	Average           int                 `mapstructure:"average"`
	CorrectionAverage int                 `mapstructure:"correction_average"`
	Brackets          bool                `mapstructure:"brackets"`
	FirstExposure     time.Duration       `mapstructure:"first_exposure"`
	MaxExposure       time.Duration       `mapstructure:"max_exposure"`
	DarkExposure      time.Duration       `mapstructure:"dark_exposure"`
	Darks             sequence.Policy     `mapstructure:"darks"`
	Flats             sequence.Policy     `mapstructure:"flats"`
	AllowAlike        bool                `mapstructure:"allow_alike"`
}

// Chart is a chart that the lab calibrates on.
type Chart struct {
	Name      string         `mapstructure:"name"`
	Layout    string         `mapstructure:"layout"`
	Reference string         `mapstructure:"reference"`
	Corners   []raster.Point `mapstructure:"corners"`
}

// Size is a width and a height in pixels.
type Size [2]int

// ParseSize reads WxH.
func ParseSize(text string) (Size, error) {
	width, height, _ := strings.Cut(strings.ToLower(text), "x")
	w, errWidth := strconv.Atoi(strings.TrimSpace(width))
	h, errHeight := strconv.Atoi(strings.TrimSpace(height))
	if errWidth != nil || errHeight != nil || w < 1 || h < 1 {
		return Size{}, errors.New("expected width x height in pixels, such as 960x720")
	}
	return Size{w, h}, nil
}

// Default returns the settings that hold where nothing is said.
func Default() *Config {
	return &Config{
		Version:   1,
		Simulator: Simulator{Seed: 1},
		Serve:     Serve{Listen: "127.0.0.1:8731"},
		Shoot: Shoot{
			Average: 1, CorrectionAverage: 8, Brackets: true, Darks: sequence.Reuse, Flats: sequence.Reuse,
			FirstExposure: 20 * time.Millisecond, MaxExposure: 2 * time.Second, DarkExposure: time.Second,
		},
	}
}

// ParsePolicy reads reuse, new or none.
func ParsePolicy(text string) (sequence.Policy, error) {
	policy := sequence.Policy(strings.ToLower(text))
	if !slices.Contains([]sequence.Policy{sequence.Reuse, sequence.Retake, sequence.None}, policy) {
		return "", fmt.Errorf("%q is not reuse, new or none", text)
	}
	return policy, nil
}

// MostAveraged is the most frames that are averaged.
const MostAveraged = 256

func (c *Config) check() error {
	s := c.Shoot
	switch {
	case min(s.Average, s.CorrectionAverage) < 1 || max(s.Average, s.CorrectionAverage) > MostAveraged:
		return fmt.Errorf("shoot.average and shoot.correction_average must be from 1 to %d", MostAveraged)
	case min(s.FirstExposure, s.MaxExposure, s.DarkExposure) <= 0:
		return errors.New("the exposures under shoot must be longer than 0")
	case len(c.Filters) > raster.MaxChannels:
		return fmt.Errorf("there are more than %d filters", raster.MaxChannels)
	}
	if s.Illuminant != "" {
		if _, err := colorimetry.Illuminant(s.Illuminant); err != nil {
			return fmt.Errorf("shoot.illuminant: %w", err)
		}
	}
	for i, entry := range c.Charts {
		if _, err := chart.ParseLayout(entry.Layout); err != nil {
			return fmt.Errorf("chart %d: %w", i+1, err)
		}
		if slices.ContainsFunc(c.Charts[:i], func(other Chart) bool { return strings.EqualFold(other.Name, entry.Name) }) {
			return fmt.Errorf("two charts are called %q: give each its own name", entry.Name)
		}
	}
	return errors.Join(c.checkInstruments(), c.checkFilters())
}

func (c *Config) checkFilters() error {
	for i, f := range c.Filters {
		if f.Name == "" || f.Slot < 1 {
			return fmt.Errorf("filter %d needs a name, and a slot from 1 up", i+1)
		}
		if slices.ContainsFunc(c.Filters[:i], func(other sequence.Filter) bool { return other.Slot == f.Slot || strings.EqualFold(other.Name, f.Name) }) {
			return fmt.Errorf("filter %s repeats the name or the slot of another", f.Name)
		}
	}
	return nil
}
