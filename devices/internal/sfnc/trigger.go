package sfnc

import "context"

// setTrigger arms the software trigger. Every other trigger is off already.
func (c *Camera) setTrigger(ctx context.Context) error {
	if err := c.apply(ctx, is("TriggerSelector", "FrameStart", "FrameBurstStart", "AcquisitionStart")); err != nil {
		return err
	}
	for _, s := range []setting{is("TriggerMode", "On"), is("TriggerSource", "Software")} {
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
