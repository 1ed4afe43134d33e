package tiff

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/tristim/tristim/raster"
)

// maxBlackLevels is more than any sensor's repeating pattern holds.
const maxBlackLevels = 1024

// Info is what a page's tags say of it.
type Info struct {
	Bits          int // of a sample, or of a palette's colours
	Float, Signed bool
	Photometric   Photometric
	Alpha         []int // the channels that hold opacity
	Name          string
	Description   string
	ICCProfile    []byte
	WhitePoint    *[2]float64    // x, y; nil if not stated
	Primaries     *[3][2]float64 // x, y of R, G and B; nil if not stated
	Exposure      float64        // seconds; 0 if not stated
	ISO           float64        // the speed that the camera was set to; 0 if not stated
	BlackLevel    float64        // the mean of DNG's BlackLevel in counts; 0 if not stated
}

// Page is one image of a file. It is a [raster.Source] of the stored values, unscaled, except that a palette
// is looked up (giving 3 channels) and unsigned WhiteIsZero samples are turned so that zero is black.
// In CIELab, a* and b* are signed. Integers past 2^24 and 64-bit floats are rounded to float32.
type Page struct {
	file     *Reader
	dir      *directory
	info     Info
	stored   raster.Shape
	encoding encoding
	grid     grid
	palette  [][3]float32
	cache    blockCache
}

// Page opens a page, counted from 0, and checks that the file holds all of its pixels.
func (r *Reader) Page(index int) (*Page, error) {
	if index < 0 || index >= len(r.pages) {
		return nil, fmt.Errorf("there is no page %d: the pages are 0 to %d", index, len(r.pages)-1)
	}
	dir, err := r.readDirectory(r.pages[index])
	if err != nil {
		return nil, err
	}
	p := &Page{file: r, dir: dir}
	err = p.parse(dir)
	if dir.err != nil {
		return nil, dir.err // the cause of whatever else went wrong
	}
	if err != nil {
		return nil, err
	}
	return p, nil
}

// Info returns what the page's tags say.
func (p *Page) Info() Info { return p.info }

// Text returns the text of any tag, or "" if it is missing or damaged.
func (p *Page) Text(tag Tag) string {
	dir := *p.dir // whose failure is not the page's
	return dir.text(tag)
}

// Shape implements [raster.Source].
func (p *Page) Shape() raster.Shape {
	shape := p.stored
	if p.palette != nil {
		shape.Channels = 3
	}
	return shape
}

func (p *Page) parse(dir *directory) (err error) {
	p.stored = raster.Shape{
		Width:    dir.integer(tagWidth, 0),
		Height:   dir.integer(tagHeight, 0),
		Channels: dir.integer(tagSamplesPerPixel, 1),
	}
	if err := p.stored.Check(); err != nil {
		return err
	}
	if dir.integer(tagImageDepth, 1) != 1 {
		return errors.New("the TIFF holds a volume in one page: save its slices as pages")
	}
	if p.encoding, err = parseEncoding(dir, p.stored.Channels); err != nil {
		return err
	}
	if err := p.parseInfo(dir); err != nil {
		return err
	}
	if p.grid, err = parseGrid(dir, p.stored, p.encoding); err != nil {
		return err
	}
	if p.encoding.compression == compressionNone {
		p.grid.joinStrips()
	}
	p.cache.capacity = cacheCapacity(&p.grid)
	return nil
}

func (p *Page) parseInfo(dir *directory) error {
	p.info = Info{
		Bits:        p.encoding.bits,
		Float:       p.encoding.format == formatFloat,
		Signed:      p.encoding.format == formatSigned,
		Photometric: Photometric(dir.integer(TagPhotometric, int(usualPhotometric(p.stored.Channels)))),
		Name:        dir.text(TagPageName),
		Description: dir.text(TagDescription),
		ICCProfile:  dir.bytes(TagICCProfile, math.MaxUint64),
		Exposure:    exifNumber(dir, TagExposureTime),
		ISO:         exifNumber(dir, tagISOSpeed),
	}
	p.info.Alpha = alphaChannels(dir, p.info.Photometric, p.stored.Channels)
	if v := dir.numbers(TagWhitePoint, 2); len(v) == 2 {
		p.info.WhitePoint = &[2]float64{v[0], v[1]}
	}
	if v := dir.numbers(TagPrimaryChromaticities, 6); len(v) == 6 {
		p.info.Primaries = &[3][2]float64{{v[0], v[1]}, {v[2], v[3]}, {v[4], v[5]}}
	}
	levels := dir.numbers(tagBlackLevel, maxBlackLevels)
	for _, level := range levels {
		p.info.BlackLevel += level / float64(len(levels))
	}
	switch p.info.Photometric {
	case YCbCr:
		return unsupported("YCbCr colour")
	case CMYK:
		if dir.integer(tagInkSet, inksCMYK) != inksCMYK {
			return unsupported("inks other than CMYK")
		}
	case Palette:
		return p.parsePalette(dir)
	}
	return nil
}

func usualPhotometric(channels int) Photometric {
	if channels == 3 {
		return RGB
	}
	return BlackIsZero
}

func alphaChannels(dir *directory, photometric Photometric, channels int) []int {
	if photometric == RGB && channels == 4 && !dir.has(tagExtraSamples) {
		return []int{3}
	}
	var alpha []int
	extras := dir.integers(tagExtraSamples, channels-1)
	for i, kind := range extras {
		if kind == extraAssociatedAlpha || kind == extraUnassociatedAlpha {
			alpha = append(alpha, channels-len(extras)+i)
		}
	}
	return alpha
}

// exifNumber looks in the page's directory, then in its Exif directory. Editors often leave the pointer to the
// latter dangling, which does not spoil the picture.
func exifNumber(dir *directory, tag Tag) float64 {
	values := dir.numbers(tag, 1)
	if offset := dir.integers(tagExifDirectory, 1); values == nil && offset != nil {
		if exif, err := dir.file.readDirectory(offset[0]); err == nil {
			values = exif.numbers(tag, 1)
		}
	}
	if values == nil {
		return 0
	}
	return max(values[0], 0)
}

// parsePalette reads the colour map. One that was widened from 8 bits, by 256 or 257, is narrowed again.
func (p *Page) parsePalette(dir *directory) error {
	if p.stored.Channels != 1 || p.encoding.format != formatUnsigned || p.encoding.bits > 16 {
		return unsupported("a palette with several, signed or very deep samples")
	}
	n := 1 << p.encoding.bits
	values := dir.integers(tagColorMap, 3*n)
	if len(values) != 3*n {
		return damaged("its palette is missing or short")
	}
	p.info.Bits = 8
	if slices.ContainsFunc(values, func(v uint64) bool { return v%256 != 0 && v%257 != 0 }) {
		p.info.Bits = 16
	}
	p.palette = make([][3]float32, n)
	for i, v := range values {
		p.palette[i%n][i/n] = float32(uint16(v) >> (16 - p.info.Bits))
	}
	return nil
}
