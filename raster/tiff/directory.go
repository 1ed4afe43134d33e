package tiff

import (
	"fmt"
	"math"
	"strings"
)

// directory is an image file directory. Values are read when asked for. The first failure is kept in err,
// and what failed reads as absent.
type directory struct {
	file    *Reader
	entries map[Tag]entry
	size    uint64
	next    uint64
	err     error
}

type entry struct {
	kind  fieldType
	count uint64
	value []byte // the values if they fit, else their offset
}

func (r *Reader) readDirectory(offset uint64) (*directory, error) {
	head, err := r.read(offset, uint64(r.countSize))
	if err != nil {
		return nil, err
	}
	count := r.unsigned(head)
	if count > math.MaxUint16 {
		return nil, damaged("a page has more fields than there are tags")
	}
	body, err := r.read(offset+uint64(r.countSize), count*uint64(r.entrySize())+uint64(r.offsetSize))
	if err != nil {
		return nil, err
	}
	dir := &directory{file: r, entries: map[Tag]entry{}, size: uint64(len(body))}
	for ; len(body) >= r.entrySize(); body = body[r.entrySize():] {
		tag := Tag(r.order.Uint16(body))
		e := entry{
			kind:  fieldType(r.order.Uint16(body[2:])),
			count: r.unsigned(body[4:][:r.offsetSize]),
			value: body[4+r.offsetSize:][:r.offsetSize],
		}
		if !dir.has(tag) && e.kind.size() > 0 && e.count > 0 {
			dir.entries[tag] = e
		}
	}
	dir.next = r.unsigned(body)
	return dir, nil
}

func (d *directory) has(tag Tag) bool {
	_, ok := d.entries[tag]
	return ok
}

func (d *directory) fail(err error) {
	if d.err == nil {
		d.err = err
	}
}

// bytes returns up to limit of a field's values as they are stored.
func (d *directory) bytes(tag Tag, limit uint64) []byte {
	e, ok := d.entries[tag]
	if !ok {
		return nil
	}
	size := uint64(e.kind.size())
	n := min(e.count, limit, d.file.size) * size
	if e.count <= uint64(len(e.value))/size {
		return e.value[:n]
	}
	data, err := d.file.read(d.file.unsigned(e.value), n)
	if err != nil {
		d.fail(err)
		return nil
	}
	return data
}

// text returns the first string of a field.
func (d *directory) text(tag Tag) string {
	text, _, _ := strings.Cut(string(d.bytes(tag, math.MaxUint64)), "\x00")
	return text
}

// integers returns up to limit of a field's values.
func (d *directory) integers(tag Tag, limit int) []uint64 {
	data := d.bytes(tag, uint64(limit))
	if data == nil {
		return nil
	}
	kind := d.entries[tag].kind
	switch kind {
	case typeASCII, typeRational, typeSignedRational, typeFloat, typeDouble:
		d.fail(damaged(fmt.Sprintf("tag %d does not hold whole numbers", tag)))
		return nil
	}
	values := make([]uint64, len(data)/kind.size())
	for i := range values {
		values[i] = d.file.unsigned(data[i*kind.size():][:kind.size()])
	}
	return values
}

// integer returns a field's first value, held to the range of an int32.
func (d *directory) integer(tag Tag, absent int) int {
	if values := d.integers(tag, 1); len(values) > 0 {
		return int(min(values[0], math.MaxInt32))
	}
	return absent
}

// numbers returns up to limit values of a field of any numeric type, or none unless all are finite.
func (d *directory) numbers(tag Tag, limit int) []float64 {
	kind := d.entries[tag].kind
	if kind == typeASCII {
		return nil
	}
	var values []float64
	for data := d.bytes(tag, uint64(limit)); len(data) > 0; data = data[kind.size():] {
		v := d.number(kind, data[:kind.size()])
		if math.IsNaN(v) || math.IsInf(v, 0) {
			return nil
		}
		values = append(values, v)
	}
	return values
}

func (d *directory) number(kind fieldType, b []byte) float64 {
	switch kind {
	case typeRational:
		return d.number(typeLong, b[:4]) / d.number(typeLong, b[4:])
	case typeSignedRational:
		return d.number(typeSignedLong, b[:4]) / d.number(typeSignedLong, b[4:])
	case typeFloat:
		return float64(math.Float32frombits(d.file.order.Uint32(b)))
	case typeDouble:
		return math.Float64frombits(d.file.order.Uint64(b))
	case typeSignedByte, typeSignedShort, typeSignedLong, typeSignedLong8:
		unused := 64 - 8*len(b)
		return float64(int64(d.file.unsigned(b)<<unused) >> unused)
	}
	return float64(d.file.unsigned(b))
}
