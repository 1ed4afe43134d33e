package sfnc

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/tristim/tristim/devices"
	"github.com/tristim/tristim/devices/internal/genicam"
	"github.com/tristim/tristim/devices/usb"
	"github.com/tristim/tristim/warn"
)

// A setting is a value for a feature that the camera may not have. Values are text, because
// makers give one feature different kinds: a boolean is On or Off.
type setting struct {
	feature string
	// values are the names that makers give the wanted value, best first.
	values []string
	// selector, if the camera has it, has entries under each of which the setting is made.
	selector string
	// switches are turned off first. A camera that has one may then lock the feature, which is idle.
	switches []string
	// vital is set if frames are of no use while the feature is known to hold another value.
	vital bool
}

// appliedValue is what a feature was last given.
type appliedValue struct {
	value string
	vital bool
}

func is(feature string, values ...string) setting { return setting{feature: feature, values: values} }

func off(feature string) setting { return is(feature, "Off", "0", "Disable", "Disabled") }

func (s setting) underEach(selector string) setting {
	s.selector = selector
	return s
}

func (s setting) behind(switches ...string) setting {
	s.switches = switches
	return s
}

func (s setting) needed() setting {
	s.vital = true
	return s
}

// first returns the first of the features that can be read at present, or "".
func (c *Camera) first(ctx context.Context, features ...string) (string, error) {
	for _, feature := range features {
		access, err := c.nodes.Access(ctx, feature)
		if isLinkFault(err) || access&genicam.Readable != 0 {
			return feature, err
		}
	}
	return "", nil
}

// entries returns what an enumeration offers: nothing, if the camera lacks it.
func (c *Camera) entries(ctx context.Context, feature string) ([]string, error) {
	found, err := c.first(ctx, feature)
	if err != nil || found == "" || c.nodes.Kind(feature) != genicam.Enumeration {
		return nil, err
	}
	return c.nodes.Entries(ctx, feature)
}

func (c *Camera) applyAll(ctx context.Context, settings []setting) error {
	for _, s := range settings {
		if c.nodes.Kind(s.feature) == genicam.Absent || c.untouched[s.feature] {
			continue
		}
		if err := c.underEach(ctx, s.selector, func() error { return c.applyOptional(ctx, s) }); err != nil {
			return err
		}
	}
	return nil
}

// applyOptional makes a setting, or warns that it could not. Only a vital feature that is seen to hold another value is an error.
func (c *Camera) applyOptional(ctx context.Context, s setting) error {
	err := c.apply(ctx, s)
	if err == nil || isLinkFault(err) {
		return err
	}
	delete(c.applied, s.feature)
	held, unreadable := c.read(ctx, s.feature)
	if s.vital && unreadable == nil && !slices.Contains(s.values, held) {
		return fmt.Errorf("%w; to go on regardless, name %s under camera.skip", err, s.feature)
	}
	return c.tolerate(s.feature, err)
}

// tolerate turns the failure of a feature into a warning, unless the link has failed.
func (c *Camera) tolerate(feature string, err error) error {
	if err == nil || isLinkFault(err) {
		return err
	}
	cause, _, _ := strings.Cut(err.Error(), "; ") // without its advice
	c.Warnings.Add(warn.Caution("camera-feature",
		"%s could not be set up (%s): if tristim devices check passes, name it under camera.skip", feature, cause))
	return nil
}

// isLinkFault tells a failure of the connection from an objection of the camera or its description.
func isLinkFault(err error) bool {
	objections := []error{
		ErrNotApplied, ErrUnsupported, devices.ErrRefused,
		genicam.ErrNoFeature, genicam.ErrAccess, genicam.ErrRange, genicam.ErrKind, genicam.ErrDescription,
	}
	isObjection := slices.ContainsFunc(objections, func(objection error) bool { return errors.Is(err, objection) })
	return err != nil && (!isObjection || errors.Is(err, usb.ErrStall))
}

// underEach calls do with each entry of a selector chosen in turn, or once if there are none.
func (c *Camera) underEach(ctx context.Context, selector string, do func() error) error {
	entries, err := c.entries(ctx, selector)
	if err := c.tolerate(selector, err); err != nil {
		return err
	}
	if len(entries) == 0 {
		return do()
	}
	for _, entry := range entries {
		if err := c.apply(ctx, is(selector, entry)); isLinkFault(err) {
			return err
		} else if err != nil {
			// An entry that cannot be chosen is not in use.
			delete(c.applied, selector)
			continue
		}
		if err := do(); err != nil {
			return fmt.Errorf("with %s %s: %w", selector, entry, err)
		}
	}
	return nil
}

// apply makes a setting if the camera has the feature at present. It writes only to change the
// value, since cameras refuse some writes that their descriptions allow.
func (c *Camera) apply(ctx context.Context, s setting) error {
	if c.untouched[s.feature] {
		return nil
	}
	access, err := c.nodes.Access(ctx, s.feature)
	if err != nil || access&genicam.Readable == 0 {
		return err
	}
	if access != genicam.ReadWrite {
		if found, err := c.first(ctx, s.switches...); err != nil || found != "" {
			return err
		}
	}
	current, err := c.read(ctx, s.feature)
	if err != nil && !errors.Is(err, genicam.ErrRange) { // a value without a name can be replaced
		return err
	}
	if err == nil && current == s.values[0] {
		c.applied[s.feature] = appliedValue{value: current, vital: s.vital}
		return nil
	}
	return c.change(ctx, s)
}

// require makes a setting without which the camera cannot be used.
func (c *Camera) require(ctx context.Context, s setting) error { return c.change(ctx, s.needed()) }

// change makes a setting and reads it back. A locked feature must hold the value already.
func (c *Camera) change(ctx context.Context, s setting) error {
	if c.untouched[s.feature] {
		return nil
	}
	access, err := c.nodes.Access(ctx, s.feature)
	if err != nil {
		return err
	}
	if access&genicam.Readable == 0 {
		return fmt.Errorf("%w: %s", ErrUnsupported, s.feature)
	}
	value, err := c.choose(ctx, s)
	if err != nil {
		return err
	}
	if access == genicam.ReadWrite {
		if err := c.write(ctx, s.feature, value); err != nil {
			return err
		}
	}
	c.applied[s.feature] = appliedValue{value: value, vital: s.vital}
	return c.verify(ctx, s.feature, value)
}

// choose returns the first of a setting's values that its feature can take.
func (c *Camera) choose(ctx context.Context, s setting) (string, error) {
	offered, err := c.entries(ctx, s.feature)
	if err != nil {
		return "", err
	}
	kind := c.nodes.Kind(s.feature)
	if kind == genicam.Boolean {
		offered = []string{"Off", "On"}
	}
	for _, value := range s.values {
		_, notNumber := strconv.ParseFloat(value, 64)
		if slices.Contains(offered, value) || notNumber == nil && (kind == genicam.Integer || kind == genicam.Float) {
			return value, nil
		}
	}
	return "", fmt.Errorf("%w: %s cannot be %s; it offers [%s]", ErrUnsupported, s.feature, s.values[0], strings.Join(offered, ", "))
}

func (c *Camera) write(ctx context.Context, feature, value string) error {
	switch c.nodes.Kind(feature) {
	case genicam.Enumeration:
		return c.nodes.SetEnumeration(ctx, feature, value)
	case genicam.String:
		return c.nodes.SetString(ctx, feature, value)
	case genicam.Boolean:
		return c.nodes.SetBoolean(ctx, feature, value == "On")
	default:
		number, err := strconv.ParseFloat(value, 64)
		if err != nil {
			return err
		}
		return c.nodes.SetFloat(ctx, feature, number)
	}
}

func (c *Camera) read(ctx context.Context, feature string) (string, error) {
	switch c.nodes.Kind(feature) {
	case genicam.Enumeration:
		return c.nodes.Enumeration(ctx, feature)
	case genicam.String:
		return c.nodes.String(ctx, feature)
	case genicam.Boolean:
		on, err := c.nodes.Boolean(ctx, feature)
		if on {
			return "On", err
		}
		return "Off", err
	default:
		number, err := c.nodes.Float(ctx, feature)
		// Four decimals pass over the error of a fixed-point register.
		return strconv.FormatFloat(math.Round(number*1e4)/1e4, 'f', -1, 64), err
	}
}

func (c *Camera) verify(ctx context.Context, feature, want string) error {
	got, err := c.read(ctx, feature)
	if err == nil && got != want {
		return notApplied(feature, got, want)
	}
	return err
}

func notApplied[T string | float64](feature string, got, want T) error {
	return fmt.Errorf("%w: %s is %v, not %v; reconnect the camera, or restore its factory settings", ErrNotApplied, feature, got, want)
}
