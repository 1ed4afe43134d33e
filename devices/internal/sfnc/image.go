package sfnc

import (
	"context"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/tristim/tristim/devices/internal/genicam"
)

var colourPrefixes = []string{"Bayer", "RGB", "BGR", "YUV", "YCbCr"}

// refuseColour goes by the formats on offer, since colour cameras offer interpolated Mono8 too.
func (c *Camera) refuseColour(ctx context.Context) error {
	formats, err := c.entries(ctx, "PixelFormat")
	if err != nil {
		return err
	}
	filter, err := c.colourFilter(ctx)
	if err := c.tolerate("PixelColorFilter", err); err != nil {
		return err
	}
	// Some monochrome cameras wrap their pixels in YUV or RGB for video software. Only a
	// camera that does not say that it has no colour filter is judged by those.
	prefixes := colourPrefixes
	if filter != "" {
		if filter != "None" {
			return fmt.Errorf("PixelColorFilter is %s: %w", filter, ErrColour)
		}
		prefixes = []string{"Bayer"}
	}
	for _, format := range formats {
		if slices.ContainsFunc(prefixes, func(prefix string) bool { return strings.HasPrefix(format, prefix) }) {
			return fmt.Errorf("PixelFormat offers %s: %w", format, ErrColour)
		}
	}
	return nil
}

// colourFilter returns "" if the camera does not say which it has.
func (c *Camera) colourFilter(ctx context.Context) (string, error) {
	filters, err := c.entries(ctx, "PixelColorFilter")
	if err != nil || len(filters) == 0 || c.untouched["PixelColorFilter"] {
		return "", err
	}
	return c.nodes.Enumeration(ctx, "PixelColorFilter")
}

func (c *Camera) setPixelFormat(ctx context.Context, wanted string, supported []string) error {
	offered, err := c.entries(ctx, "PixelFormat")
	if err != nil {
		return err
	}
	usable := slices.DeleteFunc(slices.Clone(supported), func(format string) bool {
		return !strings.HasPrefix(format, "Mono") || !slices.Contains(offered, format)
	})
	if len(usable) == 0 {
		return fmt.Errorf("%w: none of its pixel formats [%s] can be decoded", ErrUnsupported, strings.Join(offered, ", "))
	}
	c.PixelFormat = slices.MaxFunc(usable, func(a, b string) int { return bitsIn(a) - bitsIn(b) })
	if wanted != "" {
		i := slices.IndexFunc(usable, func(format string) bool { return strings.EqualFold(format, wanted) })
		if i < 0 {
			return fmt.Errorf("%w: pixel format %q; choose one of %s", ErrUnsupported, wanted, strings.Join(usable, ", "))
		}
		c.PixelFormat = usable[i]
	}
	if err := c.require(ctx, is("PixelFormat", c.PixelFormat)); err != nil {
		return err
	}
	return c.setConverterDepth(ctx)
}

// setConverterDepth digitises with the most bits that the sensor has, which a deep pixel format
// alone does not ensure.
func (c *Camera) setConverterDepth(ctx context.Context) error {
	for _, feature := range []string{"AdcBitDepth", "SensorBitDepth"} {
		if err := c.tolerate(feature, c.deepen(ctx, feature)); err != nil {
			return err
		}
	}
	return nil
}

func (c *Camera) deepen(ctx context.Context, feature string) error {
	depths, err := c.entries(ctx, feature)
	if err != nil || len(depths) == 0 {
		return err
	}
	access, err := c.nodes.Access(ctx, feature)
	if err != nil || access != genicam.ReadWrite {
		return err
	}
	return c.change(ctx, is(feature, slices.MaxFunc(depths, func(a, b string) int { return bitsIn(a) - bitsIn(b) })))
}

var digits = regexp.MustCompile(`\d+`)

// bitsIn returns the first number in a name like Mono12g24IDS or Bpp10, or 0.
func bitsIn(name string) int {
	bits, _ := strconv.Atoi(digits.FindString(name))
	return bits
}

// unity is a factor of 1, which some makers offer as an entry of an enumeration.
func unity(feature string) setting { return is(feature, "1", feature+"1", "X1", "x1", "Off") }

// wholeSensor comes before the size, whose maximum depends on it.
var wholeSensor = []setting{
	off("MultipleRegionEnable"), off("BslMultipleROIRowsEnable"), off("BslMultipleROIColumnsEnable"),
	off("CenterX"), off("CenterY"),
	unity("BinningHorizontal").underEach("BinningSelector"), unity("BinningVertical").underEach("BinningSelector"),
	unity("DecimationHorizontal").underEach("DecimationSelector"), unity("DecimationVertical").underEach("DecimationSelector"),
	is("OffsetX", "0"), is("OffsetY", "0"),
}

func (c *Camera) setFullFrame(ctx context.Context) (err error) {
	if c.Width, err = c.maximise(ctx, "Width"); err != nil {
		return err
	}
	c.Height, err = c.maximise(ctx, "Height")
	return err
}

func (c *Camera) maximise(ctx context.Context, feature string) (int, error) {
	access, err := c.nodes.Access(ctx, feature)
	if err != nil {
		return 0, err
	}
	r, err := c.nodes.IntegerRange(ctx, feature)
	if err != nil {
		return 0, err
	}
	// A fixed size may have no stated maximum but that of its register.
	if access == genicam.ReadWrite || r.Max < math.MaxInt32 {
		largest := r.Max - (r.Max-r.Min)%r.Increment
		if err := c.applyOptional(ctx, is(feature, strconv.FormatInt(largest, 10))); err != nil {
			return 0, err
		}
	}
	return c.size(ctx, feature)
}
