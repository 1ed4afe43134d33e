package npy

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strconv"
	"strings"

	"github.com/tristim/tristim/raster"
	"github.com/tristim/tristim/raster/internal/stream"
)

const maxHeaderBytes = 1 << 16

// The header is a Python dictionary with these three keys, in any order.
var (
	typePattern  = regexp.MustCompile(`['"]descr['"]\s*:\s*(?:['"]([^'"]{0,32})['"]|\[)`)
	orderPattern = regexp.MustCompile(`['"]fortran_order['"]\s*:\s*(True|False)`)
	shapePattern = regexp.MustCompile(`['"]shape['"]\s*:\s*\(([\d\s,L]*)\)`)
)

// HasSignature reports whether a file that starts with head is a NumPy array.
func HasSignature(head []byte) bool { return bytes.HasPrefix(head, []byte(signature)) }

// readHeader returns the dictionary, and the offset of the first sample.
func readHeader(src io.ReaderAt) (text string, end int64, err error) {
	var start [12]byte // the signature, the version, and a length of 2 or 4 bytes
	if err := stream.ReadAt(src, start[:], 0); err != nil {
		return "", 0, err
	}
	at, length := int64(12), int64(binary.LittleEndian.Uint32(start[8:]))
	switch major, minor := start[6], start[7]; {
	case !HasSignature(start[:]):
		return "", 0, errors.New("not a NumPy file")
	case major < 1 || major > 3 || minor != 0:
		return "", 0, fmt.Errorf("it is a NumPy file of version %d.%d, and only 1.0 to 3.0 can be read", major, minor)
	case major == 1:
		at, length = 10, length&0xffff
	}
	if length > maxHeaderBytes {
		return "", 0, fmt.Errorf("its header is damaged or past the limit of %d bytes", maxHeaderBytes)
	}
	data := make([]byte, length)
	if err := stream.ReadAt(src, data, at); err != nil {
		return "", 0, err
	}
	return string(data), at + length, nil
}

func (r *Reader) parseHeader(text string) (err error) {
	kind, fortran := typePattern.FindStringSubmatch(text), orderPattern.FindStringSubmatch(text)
	shape := shapePattern.FindStringSubmatch(text)
	switch {
	case kind == nil || fortran == nil || shape == nil:
		return errors.New("the NumPy file is damaged: its header does not give a type, an order and a shape")
	case fortran[1] == "True":
		return errors.New("the array is in Fortran order: save numpy.ascontiguousarray(array)")
	}
	if err := r.parseType(kind[1]); err != nil {
		return err
	}
	r.shape, err = parseShape(shape[1])
	return err
}

// parseType reads a byte order, a kind and a size in bytes, such as <f4.
func (r *Reader) parseType(name string) error {
	switch strings.TrimLeft(name, "<>|") {
	case "u1":
		r.info = Info{Bits: 8}
		return nil
	case "u2", "u4", "u8", "f2", "f4", "f8":
		if len(name) == 3 && name[0] != '|' {
			r.info, r.bigEndian = Info{Bits: 8 * int(name[2]-'0'), Float: name[1] == 'f'}, name[0] == '>'
			return nil
		}
	case "":
		name = "record"
	}
	return fmt.Errorf("the array is of type %q, not floats or unsigned integers: save array.astype('float32')", name)
}

func parseSizes(tuple string) ([]int, error) {
	var sizes []int
	for _, field := range strings.Fields(strings.ReplaceAll(tuple, ",", " ")) {
		size, err := strconv.Atoi(strings.TrimSuffix(field, "L")) // Python 2 marked long integers
		if err != nil {
			return nil, fmt.Errorf("the NumPy file is damaged: %q is not a size", field)
		}
		sizes = append(sizes, size)
	}
	return sizes, nil
}

func parseShape(tuple string) (raster.Shape, error) {
	sizes, err := parseSizes(tuple)
	if err != nil {
		return raster.Shape{}, err
	}
	if len(sizes) == 2 {
		sizes = append(sizes, 1)
	}
	if len(sizes) != 3 || sizes[2] > raster.MaxChannels {
		return raster.Shape{}, fmt.Errorf("the array's shape is %v: save it as (height, width) or "+
			"(height, width, channels), with up to %d channels", sizes, raster.MaxChannels)
	}
	shape := raster.Shape{Width: sizes[1], Height: sizes[0], Channels: sizes[2]}
	return shape, shape.Check()
}
