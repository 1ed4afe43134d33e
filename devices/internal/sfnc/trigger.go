package sfnc

import (
	"context"
	"slices"

	"github.com/tristim/tristim/devices/internal/genicam"
)

// setTrigger arms the software trigger. Every other trigger is off already.
func (c *Camera) setTrigger(ctx context.Context) error {
	if err := c.apply(ctx, is("TriggerSelector", "FrameStart", "FrameBurstStart", "AcquisitionStart")); err != nil {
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
		if err := c.require(ctx, s); err != nil {
			return err
		}
	}
	selector, err := c.first(ctx, "TriggerSelector")
	if err != nil || selector == "" {
		return err
	}
	selected, err := c.nodes.Enumeration(ctx, selector)
	if err != nil || selected == "FrameStart" {
		return err
	}
	// The older triggers start a burst, which must be of one frame.
	return c.applyAll(ctx, []setting{is("AcquisitionBurstFrameCount", "1"), is("AcquisitionFrameCount", "1")})
}
