package exr

import (
	"fmt"
	"math"

	"github.com/tristim/tristim/raster"
)

func encodeHeader(shape raster.Shape, options Options) ([]byte, error) {
	header := order.AppendUint32([]byte(signature), version)
	add := func(name, kind string, value []byte) {
		header = append(header, name+"\x00"+kind+"\x00"...)
		header = append(order.AppendUint32(header, uint32(len(value))), value...)
	}
	window := appendIntegers(nil, 0, 0, shape.Width-1, shape.Height-1)
	add("channels", "chlist", encodeChannels(options.sampleType()))
	add("compression", "compression", []byte{byte(compressionZIP)})
	add("dataWindow", "box2i", window)
	add("displayWindow", "box2i", window)
	add("lineOrder", "lineOrder", []byte{0}) // increasing y
	add("pixelAspectRatio", "float", encodeFloats(1))
	add("screenWindowCenter", "v2f", encodeFloats(0, 0))
	add("screenWindowWidth", "float", encodeFloats(1))
	if c := options.Chromaticities; c != nil {
		add("chromaticities", "chromaticities",
			encodeFloats(c[0][0], c[0][1], c[1][0], c[1][1], c[2][0], c[2][1], c[3][0], c[3][1]))
	}
	if options.AdoptedNeutral != nil {
		add("adoptedNeutral", "v2f", encodeFloats(options.AdoptedNeutral[:]...))
	}
	if options.WhiteLuminance != 0 {
		add("whiteLuminance", "float", encodeFloats(options.WhiteLuminance))
	}
	if options.Comments != "" {
		add("comments", "string", []byte(options.Comments))
	}
	if len(header) >= maxHeaderBytes {
		return nil, fmt.Errorf("its comments are past the limit of %d MiB", maxHeaderBytes>>20)
	}
	return append(header, 0), nil
}

func encodeChannels(sample sampleType) []byte {
	var list []byte
	for _, name := range []string{"B", "G", "R"} {
		list = appendIntegers(append(list, name+"\x00"...), int(sample), 0, 1, 1) // see channelLayout
	}
	return append(list, 0)
}

func appendIntegers(dst []byte, values ...int) []byte {
	for _, v := range values {
		dst = order.AppendUint32(dst, uint32(v))
	}
	return dst
}

func encodeFloats(values ...float64) []byte {
	var data []byte
	for _, v := range values {
		data = order.AppendUint32(data, math.Float32bits(float32(v)))
	}
	return data
}
