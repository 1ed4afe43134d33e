package sfnc

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/tristim/tristim/devices/internal/genicam"
)

// resolve returns the camera's spelling of a feature's name.
func (c *Camera) resolve(name string) (string, error) {
	name = strings.TrimSpace(name)
	if c.nodes.Kind(name) != genicam.Absent {
		return name, nil
	}
	if feature, ok := spelling(c.nodes.Names(), name); ok {
		return feature, nil
	}
	return "", fmt.Errorf("%w: %q; tristim devices report lists those that it has", ErrUnsupported, name)
}

func spelling(names []string, name string) (string, bool) {
	i := slices.IndexFunc(names, func(other string) bool { return strings.EqualFold(other, name) })
	if i < 0 {
		return name, false
	}
	return names[i], true
}

func (c *Camera) skip(names []string) error {
	for _, name := range names {
		feature, err := c.resolve(name)
		if err != nil {
			return fmt.Errorf("camera.skip: %w", err)
		}
		c.untouched[feature] = true
	}
	return nil
}

// setByName makes the user's settings, which the steps after it leave as they are.
func (c *Camera) setByName(ctx context.Context, assignments []string) error {
	for _, assignment := range assignments {
		if err := c.assign(ctx, assignment); err != nil {
			return fmt.Errorf("camera.set: %s: %w", assignment, err)
		}
	}
	return nil
}

func (c *Camera) assign(ctx context.Context, assignment string) error {
	name, value, ok := strings.Cut(assignment, "=")
	if !ok {
		return errors.New("write it as NAME=VALUE")
	}
	feature, err := c.resolve(name)
	if err != nil {
		return err
	}
	c.untouched[feature] = true
	delete(c.applied, feature)
	value = strings.TrimSpace(value)
	switch c.nodes.Kind(feature) {
	case genicam.Integer, genicam.Float:
		return c.assignNumber(ctx, feature, value)
	case genicam.Boolean:
		word := map[string]string{"on": "On", "true": "On", "1": "On", "off": "Off", "false": "Off", "0": "Off"}[strings.ToLower(value)]
		if word == "" {
			return errors.New("it is either true or false")
		}
		value = word
	case genicam.Enumeration:
		entries, err := c.entries(ctx, feature)
		if err != nil {
			return err
		}
		value, _ = spelling(entries, value) // writing names the entries if it is none of them
	case genicam.String:
	default:
		return fmt.Errorf("%w: a %s cannot be given a value", genicam.ErrKind, c.nodes.Kind(feature))
	}
	if held, err := c.read(ctx, feature); err == nil && held == value {
		return nil
	}
	if err := c.write(ctx, feature, value); err != nil {
		return err
	}
	return c.verify(ctx, feature, value)
}

func (c *Camera) assignNumber(ctx context.Context, feature, text string) error {
	const allowedRounding = 0.01
	number, err := strconv.ParseFloat(text, 64)
	if digits, isHexadecimal := strings.CutPrefix(strings.ToLower(text), "0x"); isHexadecimal {
		var whole int64
		whole, err = strconv.ParseInt(digits, 16, 64)
		number = float64(whole)
	}
	if err != nil {
		return fmt.Errorf("%q is not a number", text)
	}
	tolerance := 0.0
	if c.nodes.Kind(feature) == genicam.Float {
		tolerance = allowedRounding * max(number, -number, 1)
	}
	_, err = c.setLevel(ctx, feature, number, tolerance)
	return err
}
