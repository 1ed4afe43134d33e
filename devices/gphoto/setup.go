package gphoto

import (
	"context"
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"github.com/tristim/tristim/devices"
)

// The makers' names for each setting, the best first. Nikon's shutterspeed2 is exact where its shutterspeed is not.
var (
	shutterNames  = []string{"shutterspeed2", "shutterspeed"}
	apertureNames = []string{"aperture", "f-number"}
	isoNames      = []string{"iso"}
	autoISONames  = []string{"autoiso", "isoauto"}
	formatNames   = []string{"imageformat", "imagequality"}
	modeNames     = []string{"autoexposuremode", "expprogram"}

	rawFormat       = regexp.MustCompile(`(?i)raw|nef|dng`)
	processedFormat = regexp.MustCompile(`(?i)jpe?g|heif|tiff|fine|normal|basic|standard`)
)

// setUp learns the shutter speeds, applies the options and notes what must not change.
func (c *Camera) setUp(ctx context.Context, all settings, options Options) error {
	if err := checkModes(all); err != nil {
		return err
	}
	c.shutter, _ = all.find(shutterNames...)
	c.speeds = parseSpeeds(c.shutter.choices)
	if len(c.speeds) == 0 || c.shutter.readOnly {
		advice := dialAdvice + ", and check that gphoto2 can configure this model"
		if _, isManual := all.find(modeNames...); isManual {
			advice = "its mode is M already, so release any lock on the shutter speed and leave Bulb; " +
				"failing that, try a newer libgphoto2, or the maker's own program through the command driver"
		}
		return fmt.Errorf("%w: its shutter speed cannot be set from the PC: %s", devices.ErrRefused, advice)
	}
	if mode, ok := all.find(modeNames...); ok {
		c.held = append(c.held, mode)
	}
	if err := c.hold(ctx, all, apertureNames, options.Aperture); err != nil {
		return err
	}
	if err := c.hold(ctx, all, isoNames, options.ISO); err != nil {
		return err
	}
	if len(c.held) > 0 && c.held[len(c.held)-1].name() == isoNames[0] {
		c.iso, _ = strconv.ParseFloat(c.held[len(c.held)-1].current, 64) // 0 for a name such as Lo 1
	}
	if options.Aperture == "" && options.ISO == "" {
		return nil
	}
	reply, err := c.program.run(ctx, commandTimeout, "", queries(c.held)...)
	if err != nil {
		return err
	}
	return verify(c.held, reply)
}

// checkModes refuses a camera that chooses its own exposure or processes its pictures.
func checkModes(all settings) error {
	if s, ok := all.find(modeNames...); ok && s.current != "M" && s.current != "Manual" {
		return fmt.Errorf("%w: its exposure mode is %q: %s", devices.ErrRefused, s.current, dialAdvice)
	}
	if s, ok := all.find(autoISONames...); ok && s.current == "On" {
		return fmt.Errorf("%w: it chooses its own ISO: turn off Auto ISO in the camera's menu", devices.ErrRefused)
	}
	if s, ok := all.find(formatNames...); ok && processedFormat.MatchString(s.current) && !rawFormat.MatchString(s.current) {
		return fmt.Errorf("%w: its image quality is %q, which is not linear: %s", devices.ErrRefused, s.current, rawAdvice)
	}
	return nil
}

// hold gives a setting a value, unless that is empty, and adds it to those that must not change.
func (c *Camera) hold(ctx context.Context, all settings, names []string, value string) error {
	s, ok := all.find(names...)
	if !ok && value == "" {
		return nil
	}
	if !ok {
		return fmt.Errorf("%w: its %s cannot be set from the PC: set it by hand and leave it out of the configuration", devices.ErrRefused, names[0])
	}
	if value != "" {
		choice, ok := s.choice(value)
		if !ok {
			return fmt.Errorf("%w: it has no %s %q: choose one of %s", devices.ErrRefused, names[0], value, strings.Join(s.choices, ", "))
		}
		if s.readOnly && choice != s.current {
			return fmt.Errorf("%w: its %s is %s, and cannot be set from the PC: set it on the lens or the body",
				devices.ErrRefused, names[0], s.current)
		}
		if err := c.set(ctx, &s, choice); err != nil {
			return err
		}
	}
	// Canon's "implicit auto" is the aperture of a lens that has no contacts. Fujifilm's automatic ISOs are -1 to -4.
	if strings.HasPrefix(strings.ToLower(s.current), "auto") || strings.HasPrefix(s.current, "-") {
		return fmt.Errorf("%w: its %s is %q, which is automatic: give a fixed one in the configuration", devices.ErrRefused, names[0], s.current)
	}
	c.held = append(c.held, s)
	return nil
}

// set changes a setting in a run of its own, so that no read-back can come from gphoto2's cache.
func (c *Camera) set(ctx context.Context, s *setting, value string) error {
	if s.current == value {
		return nil
	}
	s.current = ""
	if _, err := c.program.run(ctx, commandTimeout, "", "--set-config-value="+s.path+"="+value); err != nil {
		return fmt.Errorf("cannot set %s to %s: %w", s.name(), value, err)
	}
	s.current = value
	return nil
}

func queries(wanted []setting) []string {
	var actions []string
	for _, s := range wanted {
		actions = append(actions, "--get-config="+s.path)
	}
	return actions
}

// verify checks the reply to [queries].
func verify(wanted []setting, reply string) error {
	actual := parseSettings(reply)
	if len(actual) != len(wanted) {
		return fmt.Errorf("%w: gphoto2 gave %d settings for %d: %s", devices.ErrBadReply, len(actual), len(wanted), wakeAdvice)
	}
	for i, s := range wanted {
		if actual[i].current != s.current {
			return fmt.Errorf("%w: its %s reads %q, not %q: %s, and leave the camera's controls alone during a shoot", devices.ErrRefused, s.name(), actual[i].current, s.current, dialAdvice)
		}
	}
	return nil
}
