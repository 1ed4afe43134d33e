package exr

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"

	"github.com/tristim/tristim/raster/internal/stream"
)

const (
	maxHeaderBytes = 16 << 20
	maxAttributes  = 1 << 16
)

// header holds a file's attributes. The first failure to decode one is kept in err.
type header struct {
	attributes map[string]attribute
	size       int64
	tiled      bool
	err        error
}

type attribute struct {
	kind  string
	value []byte
}

func readHeader(src io.ReaderAt, fileSize int64) (*header, error) {
	var start [8]byte
	if err := stream.ReadAt(src, start[:], 0); err != nil {
		return nil, err
	}
	if !HasSignature(start[:]) {
		return nil, errors.New("not an OpenEXR file")
	}
	if err := checkVersion(order.Uint32(start[4:])); err != nil {
		return nil, err
	}
	h := &header{attributes: map[string]attribute{}, size: int64(len(start)), tiled: order.Uint32(start[4:])&flagTiled != 0}
	limit := min(fileSize, maxHeaderBytes)
	switch err := h.readAttributes(bufio.NewReader(io.NewSectionReader(src, h.size, limit-h.size)), limit); {
	case errors.Is(err, bufio.ErrBufferFull):
		return nil, damaged("an attribute's name has no end")
	case !errors.Is(err, io.EOF) && !errors.Is(err, io.ErrUnexpectedEOF):
		return h, err
	case limit < fileSize:
		return nil, fmt.Errorf("its header is damaged or past the limit of %d MiB", maxHeaderBytes>>20)
	}
	return nil, stream.ErrTruncated
}

func checkVersion(field uint32) error {
	switch {
	case field&0xff != version:
		return fmt.Errorf("it is OpenEXR of version %d, and only version %d can be read", field&0xff, version)
	case field&flagDeep != 0:
		return unsupported("deep pixels")
	case field&flagMultiPart != 0:
		return unsupported("several parts")
	case field&^flagLongNames&^flagTiled != version:
		return unsupported(fmt.Sprintf("the unknown flags %#x", field&^flagLongNames&^flagTiled&^0xff))
	}
	return nil
}

// readAttributes reads a name, a type, a size and a value for each, up to an empty name.
func (h *header) readAttributes(r *bufio.Reader, limit int64) error {
	for range maxAttributes {
		name, err := h.readName(r)
		if err != nil || name == "" {
			return err
		}
		kind, err := h.readName(r)
		if err != nil {
			return err
		}
		var size uint32
		if err := binary.Read(r, order, &size); err != nil {
			return err
		}
		if h.size += 4 + int64(size); h.size > limit {
			return io.ErrUnexpectedEOF
		}
		value := make([]byte, size)
		if _, err := io.ReadFull(r, value); err != nil {
			return err
		}
		h.attributes[name] = attribute{kind, value}
	}
	return fmt.Errorf("its header is past the limit of %d attributes", maxAttributes)
}

func (h *header) readName(r *bufio.Reader) (string, error) {
	name, err := r.ReadSlice(0)
	if err != nil {
		return "", err
	}
	h.size += int64(len(name))
	return string(name[:len(name)-1]), nil
}

// required returns the value of an attribute that every file has.
func required[T compression | box | tileDescription](h *header, name, kind string) (value T) {
	a := h.attributes[name]
	if n, err := binary.Decode(a.value, order, &value); err != nil || n != len(a.value) || a.kind != kind {
		h.err = damaged("its " + name + " attribute is missing or malformed")
	}
	return value
}

// floats returns the n numbers of an attribute, or nil if there is none. A malformed one is a failure, since
// the colours would be misread without it.
func (h *header) floats(name, kind string, n int) []float64 {
	a, ok := h.attributes[name]
	if !ok {
		return nil
	}
	if a.kind != kind || len(a.value) != 4*n {
		h.err = damaged("its " + name + " attribute is not of type " + kind)
		return nil
	}
	values := make([]float64, n)
	for i := range values {
		values[i] = float64(math.Float32frombits(order.Uint32(a.value[4*i:])))
		if math.IsNaN(values[i]) || math.IsInf(values[i], 0) {
			h.err = damaged("its " + name + " attribute is not finite")
		}
	}
	return values
}

// info returns what the optional attributes say.
func (h *header) info() Info {
	var info Info
	if v := h.floats("chromaticities", "chromaticities", 8); v != nil {
		info.Chromaticities = &[4][2]float64{{v[0], v[1]}, {v[2], v[3]}, {v[4], v[5]}, {v[6], v[7]}}
	}
	if v := h.floats("adoptedNeutral", "v2f", 2); v != nil {
		info.AdoptedNeutral = &[2]float64{v[0], v[1]}
	}
	if v := h.floats("whiteLuminance", "float", 1); v != nil {
		info.WhiteLuminance = v[0]
	}
	if a := h.attributes["comments"]; a.kind == "string" {
		info.Comments = string(a.value)
	}
	return info
}
