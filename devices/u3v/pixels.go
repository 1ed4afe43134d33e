package u3v

import (
	"context"
	"slices"

	"github.com/tristim/tristim/internal/parallel"
)

// format is a monochrome pixel format of the GenICam naming convention.
type format struct {
	name string
	code uint32
	// depth is the number of bits in a value.
	depth int
	// unpack fills dst with the pixels of src from the first onwards.
	unpack func(dst []uint16, src []byte, first, depth int)
}

// formats are in order of preference. Mono16 follows the other deep ones, as it hides how many bits the sensor fills.
var formats = []format{
	{"Mono14", 0x01100025, 14, unpackWords},
	{"Mono12", 0x01100005, 12, unpackWords},
	{"Mono12p", 0x010C0047, 12, unpackBits},
	{"Mono12Packed", 0x010C0006, 12, unpackPairs},
	{"Mono16", 0x01100007, 16, unpackWords},
	{"Mono10", 0x01100003, 10, unpackWords},
	{"Mono10p", 0x010A0046, 10, unpackBits},
	{"Mono10Packed", 0x010C0004, 10, unpackPairs},
	{"Mono8", 0x01080001, 8, unpackBytes},
}

func formatNames() []string {
	names := make([]string, len(formats))
	for i, f := range formats {
		names[i] = f.name
	}
	return names
}

// preferredFormat returns the name of the best format on offer, or "" if none can be decoded.
func preferredFormat(offered []string) string {
	for _, f := range formats {
		if slices.Contains(offered, f.name) {
			return f.name
		}
	}
	return ""
}

// size is the number of bytes that a run of pixels takes.
func (f format) size(pixels int) int { return (pixels*int(f.code>>16&0xFF) + 7) / 8 }

func unpackBytes(dst []uint16, src []byte, first, _ int) {
	for i, b := range src[first:][:len(dst)] {
		dst[i] = uint16(b)
	}
}

func unpackWords(dst []uint16, src []byte, first, _ int) {
	src = src[2*first:]
	for i := range dst {
		dst[i] = le.Uint16(src[2*i:])
	}
}

// unpackBits reads a stream of bits, lowest first. A value of 10 or 12 bits always lies in two bytes.
func unpackBits(dst []uint16, src []byte, first, depth int) {
	bit, mask := uint(first*depth), uint16(1)<<depth-1
	for i := range dst {
		dst[i] = le.Uint16(src[bit/8:]) >> (bit % 8) & mask
		bit += uint(depth)
	}
}

// unpackPairs reads two pixels from three bytes: the outer ones are their high bits, and the middle one's nibbles the low.
func unpackPairs(dst []uint16, src []byte, first, depth int) {
	low := uint(depth - 8)
	for i := range dst {
		pair, second := uint(first+i)/2*3, uint(first+i)%2
		dst[i] = uint16(src[pair+2*second])<<low | uint16(src[pair+1]>>(4*second))&(1<<low-1)
	}
}

// decode returns the pixels of a payload. Whether a packed line that ends within a byte is filled up to the next
// differs between cameras, so the payload's size decides.
func (f format) decode(ctx context.Context, l leader, payload []byte) ([]uint16, error) {
	const bandRows = 64
	stride := f.size(l.width) + l.padding
	lined, unbroken := stride*l.height, f.size(l.width*l.height)
	continuous := l.padding == 0 && len(payload) == unbroken
	ambiguous := l.padding == 0 && lined != unbroken && len(payload) != lined
	if !continuous && (ambiguous || len(payload) < lined-l.padding) {
		return nil, badReply("%d bytes are not a frame of %d x %d in %s", len(payload), l.width, l.height, f.name)
	}
	pix := make([]uint16, l.width*l.height)
	err := parallel.Each(ctx, (l.height+bandRows-1)/bandRows, func(band int) error {
		for y := band * bandRows; y < min((band+1)*bandRows, l.height); y++ {
			row := pix[y*l.width:][:l.width]
			if continuous {
				f.unpack(row, payload, y*l.width, f.depth)
			} else {
				f.unpack(row, payload[y*stride:], 0, f.depth)
			}
			if int(bitsUsed(row))>>f.depth != 0 {
				return badReply("line %d has values too large for %s", y, f.name)
			}
		}
		return nil
	})
	return pix, err
}

func bitsUsed(pix []uint16) uint16 {
	var used uint16
	for _, v := range pix {
		used |= v
	}
	return used
}
