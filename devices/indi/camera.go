package indi

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/tristim/tristim/devices"
	"github.com/tristim/tristim/devices/internal/counts"
	"github.com/tristim/tristim/warn"
)

const (
	exposureProperty = "CCD_EXPOSURE"
	exposureMember   = "CCD_EXPOSURE_VALUE"
	// pictureProperty is the main sensor's. CCD2 is a guide sensor's.
	pictureProperty = "CCD1"
	// unstatedMinimum stands in for a shortest exposure of 0, which some drivers declare.
	unstatedMinimum = 100 * time.Microsecond
)

// plainFrames asks for whole, uncompressed light frames, sent one at a time. Each is set if the driver has it.
var plainFrames = []assignment{
	{property: "UPLOAD_MODE", member: "UPLOAD_CLIENT", value: "On"},
	{property: "CCD_COMPRESSION", member: "INDI_DISABLED", value: "On"},
	{property: "CCD_COMPRESSION", member: "CCD_RAW", value: "On"}, // its name in older drivers
	{property: "CCD_TRANSFER_FORMAT", member: "FORMAT_FITS", value: "On"},
	{property: "CCD_FAST_TOGGLE", member: "INDI_DISABLED", value: "On"},
	{property: "CCD_FRAME_TYPE", member: "FRAME_LIGHT", value: "On"},
	{property: "CCD_BINNING", member: "HOR_BIN", value: "1"},
	{property: "CCD_BINNING", member: "VER_BIN", value: "1"},
}

// levels are the members that drivers use for gain and offset.
var levels = []assignment{
	{property: "CCD_GAIN", member: "GAIN"}, {property: "CCD_OFFSET", member: "OFFSET"},
	{property: "CCD_CONTROLS", member: "Gain"}, {property: "CCD_CONTROLS", member: "Offset"},
}

// CameraOptions choose a camera and set it up.
type CameraOptions struct {
	Options
	// Saturation is the count at which the sensor clips, which INDI does not tell. If 0, it is inferred.
	Saturation uint16
	// MinExposure raises the shortest exposure that the driver declares.
	MinExposure time.Duration
}

// Camera is a connected monochrome camera. It implements [devices.Camera], [devices.Identifier] and [devices.Warner].
type Camera struct {
	*device
	info devices.CameraInfo
	// held are the values, by property, that another client must not change.
	held     map[string]values
	clipping counts.Clipping
	history  counts.History
}

// OpenCamera connects a camera, and sets it to send 16-bit FITS frames of the whole sensor.
func OpenCamera(ctx context.Context, options CameraOptions) (*Camera, error) {
	c := &Camera{held: map[string]values{}, clipping: counts.Clipping{Set: options.Saturation}}
	err := open(ctx, "camera", options.Options, func(d *device, assignments []assignment) error {
		c.device = d
		if err := c.setUp(ctx, assignments); err != nil {
			return err
		}
		return c.describe(options.MinExposure)
	})
	if err != nil {
		return nil, err
	}
	return c, nil
}

func (c *Camera) setUp(ctx context.Context, assignments []assignment) error {
	if _, err := c.awaitReady(ctx, exposureProperty, func(p element) bool { return len(p.Members) > 0 }); err != nil {
		return err
	}
	sensor, err := c.awaitReady(ctx, "CCD_INFO", func(p element) bool { return number(p.value("CCD_MAX_X")) > 0 })
	if err != nil {
		return err
	}
	for _, a := range plainFrames {
		if err := c.setIfOffered(ctx, a.property, a.member, a.value); err != nil {
			return err
		}
	}
	if _, ok := c.property("CCD_FRAME"); ok {
		whole := values{"X": "0", "Y": "0", "WIDTH": sensor.value("CCD_MAX_X"), "HEIGHT": sensor.value("CCD_MAX_Y")}
		if err := c.set(ctx, "CCD_FRAME", whole); err != nil {
			return err
		}
	}
	if err := c.assignAll(ctx, assignments); err != nil {
		return err
	}
	for _, a := range slices.Concat(plainFrames, levels) {
		c.hold(a.property, a.member)
	}
	return c.send(element{XMLName: tag("enableBLOB"), Device: c.name, Text: "Also"})
}

func (c *Camera) hold(name, memberName string) {
	property, _ := c.property(name)
	m, ok := property.member(memberName)
	if !ok {
		return
	}
	if c.held[name] == nil {
		c.held[name] = values{}
	}
	c.held[name][memberName] = m.Value
}

func (c *Camera) checkHeld() error {
	for _, name := range slices.Sorted(maps.Keys(c.held)) {
		if property, _ := c.property(name); !property.holds(c.held[name]) {
			return fmt.Errorf("%w: its %s has become %v, from %v: keep other programs off the camera",
				devices.ErrBadReply, name, property.pick(c.held[name]), c.held[name])
		}
	}
	return nil
}

func (c *Camera) describe(shortest time.Duration) error {
	exposure, _ := c.property(exposureProperty)
	limits, _ := exposure.member(exposureMember)
	c.info.MinExposure = max(duration(number(limits.Min)), shortest)
	if c.info.MinExposure <= 0 {
		c.info.MinExposure = unstatedMinimum
	}
	c.info.MaxExposure = duration(number(limits.Max))
	if c.info.MaxExposure < c.info.MinExposure {
		return fmt.Errorf("%w: its exposures run from %q to %q s", devices.ErrBadReply, limits.Min, limits.Max)
	}
	// A driver keeps its levels between runs. As part of the model, they tell stored darks apart.
	c.info.Model = c.name + c.describeLevels()
	return nil
}

func (c *Camera) describeLevels() (text string) {
	for _, a := range levels {
		if value, ok := c.held[a.property][a.member]; ok {
			text += fmt.Sprintf(", %s %g", strings.ToLower(a.member), number(value))
		}
	}
	return text
}

// Info describes the camera. Its size is known after the first frame.
func (c *Camera) Info() devices.CameraInfo { return c.info }

// Identity names the camera and its INDI driver, with its gain and offset.
func (c *Camera) Identity() string { return c.device.Identity() + c.describeLevels() }

// Warnings tells if the saturation had to be inferred.
func (c *Camera) Warnings() warn.List { return c.clipping.Warnings() }
