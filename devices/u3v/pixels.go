package u3v

import (
	"context"
	"slices"

	"github.com/tristim/tristim/devices/internal/counts"
	"github.com/tristim/tristim/internal/parallel"
)

// format is a monochrome pixel format of the GenICam naming convention.
type format struct {
	name string
	code uint32
	// depth is the number of bits in a value, and occupied the number that it takes up.
	depth, occupied int
	// group is the number of pixels of which a line must have a multiple, if any.
	group int
	// unpack fills dst with the pixels of src from the first onwards.
	unpack func(dst []uint16, src []byte, first, depth int)
}

// formats are in order of preference. Mono16 follows the other deep ones, as it hides how many bits the sensor fills.
var formats = []format{
	{name: "Mono14", code: 0x01100025, depth: 14, occupied: 16, unpack: unpackWords},
	{name: "Mono12", code: 0x01100005, depth: 12, occupied: 16, unpack: unpackWords},
	{name: "Mono12p", code: 0x010C0047, depth: 12, occupied: 12, unpack: unpackBits},
	{name: "Mono12Packed", code: 0x010C0006, depth: 12, occupied: 12, unpack: unpackPairs},
	{name: "Mono12g24IDS", code: 0x4000001F, depth: 12, occupied: 12, group: 2, unpack: unpackGroups},
	{name: "Mono16", code: 0x01100007, depth: 16, occupied: 16, unpack: unpackWords},
	{name: "Mono10", code: 0x01100003, depth: 10, occupied: 16, unpack: unpackWords},
	{name: "Mono10p", code: 0x010A0046, depth: 10, occupied: 10, unpack: unpackBits},
	{name: "Mono10Packed", code: 0x010C0004, depth: 10, occupied: 12, unpack: unpackPairs},
	{name: "Mono10g40IDS", code: 0x4000000F, depth: 10, occupied: 10, group: 4, unpack: unpackGroups},
	{name: "Mono8", code: 0x01080001, depth: 8, occupied: 8, unpack: unpackBytes},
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
func (f format) size(pixels int) int { return (pixels*f.occupied + 7) / 8 }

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

// unpackGroups reads IDS's groups: the high eight bits of each pixel, then a byte with their low bits, the first lowest.
func unpackGroups(dst []uint16, src []byte, first, depth int) {
	low := depth - 8
	group := 8 / low
	for i := range dst {
		start, place := (first+i)/group*(group+1), (first+i)%group
		dst[i] = uint16(src[start+place])<<low | uint16(src[start+group])>>(low*place)&(1<<low-1)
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
	if f.group > 0 && l.width%f.group != 0 {
		return nil, badReply("a line of %d pixels is not whole groups of %s", l.width, f.name)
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
			if int(counts.BitsUsed(row))>>f.depth != 0 {
				return badReply("line %d has values too large for %s", y, f.name)
			}
		}
		return nil
	})
	return pix, err
}
