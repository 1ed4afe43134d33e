package tiff

import (
	"encoding/binary"
	"maps"
	"math"
	"slices"
	"strings"
)

// Field is a tag and its values, to be written.
type Field struct {
	tag  Tag
	kind fieldType
	data []byte // in the host's byte order
}

// Text returns a field that holds a string, less any NUL characters. Strict readers expect it to be ASCII.
func Text(tag Tag, text string) Field {
	return Field{tag, typeASCII, []byte(strings.ReplaceAll(text, "\x00", "") + "\x00")}
}

// Bytes returns a field that holds opaque data, such as an ICC profile.
func Bytes(tag Tag, data []byte) Field { return Field{tag, typeUndefined, data} }

// Shorts returns a field that holds 16-bit integers.
func Shorts(tag Tag, values ...uint16) Field {
	return Field{tag, typeShort, slices.Clone(asBytes(values))}
}

// Rationals returns a field that holds numbers from 0 to 2^32-1, as decimal fractions of up to nine places.
func Rationals(tag Tag, values ...float64) Field {
	field := Field{tag: tag, kind: typeRational}
	for _, v := range values {
		denominator := 1e9
		for denominator > 1 && math.Round(v*denominator) > math.MaxUint32 {
			denominator /= 10
		}
		numerator := min(max(math.Round(v*denominator), 0), math.MaxUint32)
		field.data = appendUnsigned(field.data, uint64(numerator), 4)
		field.data = appendUnsigned(field.data, uint64(denominator), 4)
	}
	return field
}

func integers(tag Tag, kind fieldType, values ...uint64) Field {
	field := Field{tag: tag, kind: kind}
	for _, v := range values {
		field.data = appendUnsigned(field.data, v, kind.size())
	}
	return field
}

// appendUnsigned appends an integer of 2, 4 or 8 bytes.
func appendUnsigned(dst []byte, v uint64, size int) []byte {
	switch size {
	case 2:
		return binary.NativeEndian.AppendUint16(dst, uint16(v))
	case 4:
		return binary.NativeEndian.AppendUint32(dst, uint32(v))
	}
	return binary.NativeEndian.AppendUint64(dst, v)
}

// encodeHeader returns the start of a file whose first directory is at the given offset.
func (d dialect) encodeHeader(first uint64) []byte {
	header := []byte("II")
	if hostIsBigEndian {
		header = []byte("MM")
	}
	if d == bigTIFF {
		header = append(header, asBytes([]uint16{versionBig, uint16(d.offsetSize), 0})...)
	} else {
		header = appendUnsigned(header, versionClassic, 2)
	}
	return appendUnsigned(header, first, d.offsetSize)
}

// encodeDirectory returns a directory and its long values, to be written at an even offset. Unless it is the
// last, it points to another just after it. Of fields with the same tag, the last counts.
func (d dialect) encodeDirectory(fields []Field, offset uint64, last bool) []byte {
	byTag := map[Tag]Field{}
	for _, field := range fields {
		byTag[field.tag] = field
	}
	valuesAt := offset + uint64(d.countSize+len(byTag)*d.entrySize()+d.offsetSize)
	var values []byte
	table := appendUnsigned(nil, uint64(len(byTag)), d.countSize)
	for _, tag := range slices.Sorted(maps.Keys(byTag)) {
		field := byTag[tag]
		table = append(table, asBytes([]uint16{uint16(tag), uint16(field.kind)})...)
		table = appendUnsigned(table, uint64(len(field.data)/field.kind.size()), d.offsetSize)
		if len(field.data) <= d.offsetSize {
			table = append(table, field.data...)
			table = append(table, make([]byte, d.offsetSize-len(field.data))...)
			continue
		}
		table = appendUnsigned(table, valuesAt+uint64(len(values)), d.offsetSize)
		values = append(values, field.data...)
		values = append(values, make([]byte, len(values)%2)...)
	}
	var next uint64
	if !last {
		next = valuesAt + uint64(len(values))
	}
	return append(appendUnsigned(table, next, d.offsetSize), values...)
}
