package sfnc

import (
	"context"
	"errors"
	"slices"

	"github.com/tristim/tristim/devices/internal/genicam"
	"github.com/tristim/tristim/warn"
)

// setTrigger arms the software trigger. Every other trigger is off already.
func (c *Camera) setTrigger(ctx context.Context) error {
	triggers := is("TriggerSelector", "FrameStart", "ExposureStart", "ReadOutStart", "FrameBurstStart", "AcquisitionStart")
	if err := c.apply(ctx, triggers.needed()); err != nil {
		return err
	}
	// Some cameras take a source only while the trigger is off, and others only while it is on.
	steps := []setting{is("TriggerMode", "On"), is("TriggerSource", "Software")}
	access, err := c.nodes.Access(ctx, "TriggerSource")
	if err != nil {
		return err
	}
	if access == genicam.ReadWrite {
		slices.Reverse(steps)
	}
	for _, s := range steps {
		if err := c.requireIfReadable(ctx, s); err != nil {
			return err
		}
	}
	selector, err := c.first(ctx, "TriggerSelector")
	if err != nil || selector == "" {
		return err
	}
	selected, err := c.nodes.Enumeration(ctx, selector)
	if err != nil || selected != "FrameBurstStart" && selected != "AcquisitionStart" {
		return err
	}
	// The older triggers start a burst, which must be of one frame.
	return c.applyAll(ctx, []setting{is("AcquisitionBurstFrameCount", "1"), is("AcquisitionFrameCount", "1")})
}

// requireIfReadable lets a feature read back as none of its entries, as TriggerSource does on some cameras.
// If the setting did not take, no frame will come.
func (c *Camera) requireIfReadable(ctx context.Context, s setting) error {
	err := c.require(ctx, s)
	if !errors.Is(err, genicam.ErrRange) {
		return err
	}
	if _, err := c.read(ctx, s.feature); errors.Is(err, genicam.ErrRange) {
		delete(c.applied, s.feature)
		c.Warnings.Add(warn.Note("camera-feature", "%s was set to %s, but reads back as none of its entries", s.feature, s.values[0]))
		return nil
	}
	return err
}
