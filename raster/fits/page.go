package fits

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"io"
	"maps"
	"math"
	"strconv"
	"sync"

	"github.com/tristim/tristim/raster"
	"github.com/tristim/tristim/raster/internal/stream"
)

// Info is what the headers say of a page. Whatever they do not state is zero.
type Info struct {
	Bits              int     // of a stored sample
	Plain             bool    // the samples are signed or unsigned integers of that many bits, and none is NaN
	MaxValue          float64 // the largest value that can be stored; 0 for floats
	Exposure          float64 // EXPTIME or EXPOSURE, in seconds
	BlackLevel        float64 // the size of PEDESTAL, which programs write with either sign, or BLACKLEV
	Saturation        float64 // SATURATE or SATLEVEL
	Filter            string  // FILTER or FILTNAME
	ImageType         string  // IMAGETYP, FRAMETYP or OBSTYPE
	ISO               float64 // ISOSPEED or ISO
	ElectronsPerCount float64 // EGAIN
	GainSetting       string  // GAIN, which is in each maker's own unit
	Mosaic            bool    // BAYERPAT names a pattern
	Pattern           string  // BAYERPAT, moved by XBAYROFF and YBAYROFF to the picture's top left
	BottomUp          bool    // ROWORDER says that the first row stored is the picture's bottom
}

// Page is one plane, as a [raster.Source]. Integers past 2^24 and 64-bit floats are rounded to float32.
type Page struct {
	src         io.ReaderAt
	start       int64
	shape       raster.Shape
	info        Info
	bitpix      int64
	scale, zero float64
	blank       int64
	hasBlank    bool
}

func (r *Reader) newPage(u unit, plane int) (*Page, error) {
	p := &Page{src: r.src, shape: u.shape(), bitpix: u.bitpix, scale: 1}
	p.start = u.start + int64(plane)*u.axes[0]*u.axes[1]*u.sampleBytes()
	for keyword, target := range map[string]*float64{"BSCALE": &p.scale, "BZERO": &p.zero} {
		if value, ok := u.header.number(keyword); ok {
			*target = value
		} else if u.header[keyword] != "" {
			return nil, damaged(fmt.Sprintf("%s is %q, not a number", keyword, u.header[keyword]))
		}
	}
	if p.scale == 0 {
		return nil, damaged("BSCALE is 0")
	}
	p.info = describe(r.primary, u.header)
	p.info.Pattern, p.info.BottomUp = describeMosaic(r.primary, u.header)
	p.info.Bits = 8 * int(u.sampleBytes())
	if u.bitpix > 0 {
		p.blank, p.hasBlank = u.header.integer("BLANK")
		p.describeIntegers()
	}
	return p, nil
}

// describe reads the keywords of an observation, which an extension takes from the primary header if it lacks them.
func describe(primary, own header) Info {
	h := maps.Clone(primary)
	maps.Copy(h, own)
	pedestal, _ := h.number("PEDESTAL")
	return Info{
		Exposure:    h.amount("EXPTIME", "EXPOSURE"),
		BlackLevel:  cmp.Or(math.Abs(pedestal), h.amount("BLACKLEV")),
		Saturation:  h.amount("SATURATE", "SATLEVEL"),
		Filter:      cmp.Or(h["FILTER"], h["FILTNAME"]),
		ImageType:   cmp.Or(h["IMAGETYP"], h["FRAMETYP"], h["OBSTYPE"]),
		ISO:         h.amount("ISOSPEED", "ISO"),
		GainSetting: gainSetting(h),

		ElectronsPerCount: h.amount("EGAIN"),

		Mosaic: len(h["BAYERPAT"]) == len("RGGB") && h["BAYERPAT"] != "NONE" && h["BAYERPAT"] != "MONO",
	}
}

func (p *Page) describeIntegers() {
	lowest := -math.Ldexp(1, p.info.Bits-1)
	highest := -lowest - 1
	if p.bitpix == 8 {
		lowest, highest = 0, math.MaxUint8
	}
	p.info.MaxValue = p.zero + max(p.scale*lowest, p.scale*highest)
	p.info.Plain = !p.hasBlank && p.scale == 1 && (p.zero == 0 || p.zero == -lowest)
}

// Info returns what the headers say of the page.
func (p *Page) Info() Info { return p.info }

// Shape implements [raster.Source].
func (p *Page) Shape() raster.Shape { return p.shape }

// readBuffer is small enough to be still in the processor's cache when converted.
type readBuffer [256 << 10]byte

var buffers = sync.Pool{New: func() any { return new(readBuffer) }}

// ReadRows implements [raster.Source].
func (p *Page) ReadRows(y0, y1 int, dst []float32) error {
	if err := stream.CheckBand(p.shape, y0, y1, len(dst)); err != nil {
		return err
	}
	buffer := buffers.Get().(*readBuffer)
	defer buffers.Put(buffer)
	size := p.info.Bits / 8
	at := p.start + int64(y0)*int64(p.shape.Width*size)
	for dst = dst[:(y1-y0)*p.shape.Width]; len(dst) > 0; at += int64(len(buffer)) {
		n := min(len(dst), len(buffer)/size)
		if err := stream.ReadAt(p.src, buffer[:n*size], at); err != nil {
			return err
		}
		p.convert(dst[:n], buffer[:])
		dst = dst[n:]
	}
	return nil
}

func (p *Page) convert(dst []float32, data []byte) {
	order := binary.BigEndian
	for i := range dst {
		switch p.bitpix {
		case 8:
			dst[i] = p.fromInteger(int64(data[i]))
		case 16:
			dst[i] = p.fromInteger(int64(int16(order.Uint16(data[2*i:]))))
		case 32:
			dst[i] = p.fromInteger(int64(int32(order.Uint32(data[4*i:]))))
		case 64:
			dst[i] = p.fromInteger(int64(order.Uint64(data[8*i:])))
		case -32:
			dst[i] = float32(p.zero + p.scale*float64(math.Float32frombits(order.Uint32(data[4*i:]))))
		default:
			dst[i] = float32(p.zero + p.scale*math.Float64frombits(order.Uint64(data[8*i:])))
		}
	}
}

func (p *Page) fromInteger(stored int64) float32 {
	const unsigned64 = 1 << 63
	switch {
	case p.hasBlank && stored == p.blank:
		return float32(math.NaN())
	case p.zero == unsigned64 && p.scale == 1: // a sum of floats would round small counts away
		return float32(uint64(stored) + unsigned64)
	}
	return float32(p.zero + p.scale*float64(stored))
}

// gainSetting spells the number one way, however the header does.
func gainSetting(h header) string {
	setting, ok := h.number("GAIN")
	if !ok {
		return ""
	}
	return strconv.FormatFloat(setting, 'f', -1, 64)
}
