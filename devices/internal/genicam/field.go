package genicam

import (
	"encoding/binary"
	"fmt"
	"math"
	"slices"
)

// A field is the bits that a number takes in a register of length bytes.
type field struct {
	length       int
	shift, width int
	signed       bool
}

func isBigEndian(n *node) bool { return n.word("Endianess") == "BigEndian" }

func (w *walk) field(n *node) (field, error) {
	length, err := w.length(n)
	if err != nil {
		return field{}, err
	}
	if length > 8 || n.tag == "FloatReg" && length != 4 && length != 8 {
		return field{}, faulty(n, "a number cannot be %d bytes long", length)
	}
	f := field{length: length, width: 8 * length, signed: n.word("Sign") == "Signed"}
	low, high := n.child("Bit", "LSB"), n.child("Bit", "MSB")
	if n.tag == "IntReg" || n.tag == "FloatReg" {
		return f, nil
	}
	if low == nil || high == nil {
		return field{}, faulty(n, "it needs Bit, or LSB and MSB")
	}
	var ends [2]int
	for i, property := range [2]*node{low, high} {
		bit, err := parseNumber(property.text)
		if err != nil || bit.isFloat || bit.i < 0 || bit.i >= int64(f.width) {
			return field{}, faulty(n, "it has no bit %q", property.text)
		}
		ends[i] = int(bit.i)
		if isBigEndian(n) { // bit 0 is the most significant
			ends[i] = f.width - 1 - ends[i]
		}
	}
	if ends[0] > ends[1] {
		return field{}, faulty(n, "its LSB is above its MSB")
	}
	f.shift, f.width = ends[0], ends[1]-ends[0]+1
	return f, nil
}

// limits returns the field's range. One of 64 bits takes every pattern, whatever its sign.
func (f field) limits() limits {
	if f.signed || f.width == 64 {
		lowest := int64(math.MinInt64) >> (64 - f.width)
		return limits{whole(lowest), whole(^lowest), whole(1)}
	}
	return limits{whole(0), whole(1<<f.width - 1), whole(1)}
}

// readWord reads a register of at most 8 bytes.
func (w *walk) readWord(n *node) (uint64, error) {
	data, err := w.read(n)
	if isBigEndian(n) {
		slices.Reverse(data)
	}
	var word [8]byte
	copy(word[:], data)
	return binary.LittleEndian.Uint64(word[:]), err
}

func (w *walk) writeWord(n *node, f field, word uint64) error {
	data := binary.LittleEndian.AppendUint64(nil, word)[:f.length]
	if isBigEndian(n) {
		slices.Reverse(data)
	}
	return w.write(n, data)
}

func (w *walk) readInteger(n *node) (number, error) {
	f, err := w.field(n)
	if err != nil {
		return number{}, err
	}
	word, err := w.readWord(n)
	word <<= 64 - f.shift - f.width
	if f.signed {
		return whole(int64(word) >> (64 - f.width)), err
	}
	return whole(int64(word >> (64 - f.width))), err
}

// writeInteger keeps the register's other bits.
func (w *walk) writeInteger(n *node, value int64) error {
	f, err := w.field(n)
	if err != nil {
		return err
	}
	var word uint64
	if f.width < 8*f.length {
		if word, err = w.readWord(n); err != nil {
			return err
		}
	}
	mask := (uint64(1)<<f.width - 1) << f.shift
	return w.writeWord(n, f, word&^mask|uint64(value)<<f.shift&mask)
}

func (w *walk) readFloat(n *node) (number, error) {
	f, err := w.field(n)
	if err != nil {
		return number{}, err
	}
	word, err := w.readWord(n)
	if err != nil {
		return number{}, err
	}
	if f.length == 4 {
		return defined(float64(math.Float32frombits(uint32(word))))
	}
	return defined(math.Float64frombits(word))
}

func (w *walk) writeFloat(n *node, value float64) error {
	f, err := w.field(n)
	switch {
	case err != nil:
		return err
	case f.length == 8:
		return w.writeWord(n, f, math.Float64bits(value))
	case math.Abs(value) > math.MaxFloat32:
		return fmt.Errorf("%w: %g does not fit %s", ErrRange, value, n.name())
	}
	return w.writeWord(n, f, uint64(math.Float32bits(float32(value))))
}
