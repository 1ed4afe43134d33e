package tiff

import (
	"encoding/binary"
	"math"
	"math/bits"
	"unsafe"

	"github.com/tristim/tristim/internal/kernel"

	"github.com/tristim/tristim/raster/internal/half"
)

var hostIsBigEndian = binary.NativeEndian.Uint16([]byte{0, 1}) == 1

// asBytes returns the memory of samples.
func asBytes[T uint16 | float32](samples []T) []byte {
	var sample T
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(samples))), len(samples)*int(unsafe.Sizeof(sample)))
}

func (e *encoding) isNativeFloat() bool {
	return e.format == formatFloat && e.bits == 32 && e.bigEndian == hostIsBigEndian
}

func (e *encoding) order() binary.ByteOrder {
	if e.bigEndian {
		return binary.BigEndian
	}
	return binary.LittleEndian
}

// toFloats fills dst from the samples at the start of a decompressed row.
func (e *encoding) toFloats(dst []float32, row []byte) {
	switch {
	case e.isNativeFloat():
		copy(asBytes(dst), row)
	case e.format == formatFloat:
		e.floatsToFloats(dst, row)
	case e.format == formatUnsigned && e.bits == 8:
		for i, v := range row[:len(dst)] {
			dst[i] = float32(v)
		}
	case e.format == formatUnsigned && e.bits == 16 && !e.bigEndian:
		kernel.FromUint16(dst, row)
	case e.format == formatUnsigned && e.bits == 16:
		for i := range dst {
			dst[i] = float32(binary.BigEndian.Uint16(row[2*i:]))
		}
	case e.bits%8 == 0 && !e.bigEndian:
		e.littleEndianToFloats(dst, row)
	default:
		e.packedToFloats(dst, row)
	}
}

func (e *encoding) littleEndianToFloats(dst []float32, row []byte) {
	size := e.bits / 8
	for i := range dst {
		var v uint64
		for k, b := range row[i*size:][:size] {
			v |= uint64(b) << (8 * k)
		}
		dst[i] = e.lowBits(v)
	}
}

// packedToFloats converts integers of any depth that follow one another, highest bit first.
func (e *encoding) packedToFloats(dst []float32, row []byte) {
	var window uint64
	held := 0
	for i := range dst {
		for ; held < e.bits; held += 8 {
			window, row = window<<8|uint64(row[0]), row[1:]
		}
		held -= e.bits
		dst[i] = e.lowBits(window >> held)
	}
}

// lowBits returns the integer sample in the low bits of v.
func (e *encoding) lowBits(v uint64) float32 {
	unused := 64 - e.bits
	if e.format == formatSigned {
		return float32(int64(v<<unused) >> unused)
	}
	return float32(int64(v << unused >> unused))
}

func (e *encoding) floatsToFloats(dst []float32, row []byte) {
	order := e.order()
	for i := range dst {
		switch e.bits {
		case 16:
			dst[i] = half.ToFloat(order.Uint16(row[2*i:]))
		case 32:
			dst[i] = math.Float32frombits(order.Uint32(row[4*i:]))
		default:
			dst[i] = float32(math.Float64frombits(order.Uint64(row[8*i:])))
		}
	}
}

func reverseBits(data []byte) {
	for i, b := range data {
		data[i] = bits.Reverse8(b)
	}
}
