package exr

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/tristim/tristim/raster/internal/half"
)

// maxStoredChannels limits the channels of all layers, read or not.
const maxStoredChannels = 1024

type channel struct {
	name   string
	sample sampleType
	before int // bytes a pixel in the channels that precede it in a row
}

// parseChannels returns the channels in the order of their names, as rows hold them, and the bytes in a pixel.
func parseChannels(list attribute) (channels []channel, pixelBytes int, err error) {
	for rest := list.value; len(rest) > 0 && rest[0] != 0; {
		name, after, _ := bytes.Cut(rest, []byte{0})
		var layout channelLayout
		n, err := binary.Decode(after, order, &layout)
		switch {
		case err != nil || layout.Type > typeFloat:
			return nil, 0, damaged("its list of channels is malformed")
		case layout.XSampling != 1 || layout.YSampling != 1:
			return nil, 0, unsupported("subsampled channels")
		case len(channels) == maxStoredChannels:
			return nil, 0, fmt.Errorf("it is past the limit of %d channels", maxStoredChannels)
		}
		channels, rest = append(channels, channel{name: string(name), sample: layout.Type}), after[n:]
	}
	if list.kind != "chlist" || len(channels) == 0 {
		return nil, 0, damaged("it lists no channels")
	}
	slices.SortFunc(channels, func(a, b channel) int { return strings.Compare(a.name, b.name) })
	for i := range channels {
		channels[i].before = pixelBytes
		pixelBytes += channels[i].sample.size()
	}
	return channels, pixelBytes, nil
}

// pictureChannels chooses the channels that [Reader] gives.
func pictureChannels(all []channel) ([]channel, error) {
	if named(all, "RY") != nil || named(all, "BY") != nil {
		return nil, unsupported("luminance and chroma channels")
	}
	for _, names := range [][]string{{"R", "G", "B"}, {"X", "Y", "Z"}, {"Y"}} {
		if chosen := named(all, names...); chosen != nil {
			return chosen, nil
		}
	}
	if len(all) == 1 {
		return all, nil
	}
	return slices.DeleteFunc(all, func(c channel) bool { return c.name == "A" }), nil
}

// named returns the channels of the given names, in either case, or nil if any is missing.
func named(all []channel, names ...string) []channel {
	var chosen []channel
	for _, name := range names {
		i := slices.IndexFunc(all, func(c channel) bool { return strings.EqualFold(c.name, name) })
		if i < 0 {
			return nil
		}
		chosen = append(chosen, all[i])
	}
	return chosen
}

// toFloats puts the channel's samples from a stored row of the given width at every step-th place of dst.
func (c channel) toFloats(dst []float32, step int, row []byte, width int) {
	row = row[c.before*width:]
	switch c.sample {
	case typeHalf:
		for x := range width {
			dst[x*step] = half.ToFloat(order.Uint16(row[2*x:]))
		}
	case typeFloat:
		for x := range width {
			dst[x*step] = math.Float32frombits(order.Uint32(row[4*x:]))
		}
	case typeUint:
		for x := range width {
			dst[x*step] = float32(order.Uint32(row[4*x:]))
		}
	}
}
