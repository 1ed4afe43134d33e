package genicam

import (
	"fmt"
	"slices"
)

const maxRegisterLength = 1 << 20

// A span is a register's place in the device's memory.
type span struct {
	address uint64
	length  int
}

func (w *walk) length(n *node) (int, error) {
	length, err := w.integerProperty(n, "Length", 0)
	if err == nil && (length < 1 || length > maxRegisterLength) {
		return 0, faulty(n, "its length is %d bytes", length)
	}
	return int(length), err
}

// onDevice reports whether a register is in device memory, rather than in a chunk or an event.
func (w *walk) onDevice(n *node) bool {
	port, ok := w.nodes[n.word("pPort")]
	return !ok || port.child("ChunkID", "pChunkID", "EventID") == nil
}

// locate returns a register's place. Its address is the sum of all its addressing properties.
func (w *walk) locate(n *node) (span, error) {
	if !w.onDevice(n) {
		return span{}, fmt.Errorf("%w: %s is in a chunk or an event", ErrAccess, n.name())
	}
	length, err := w.length(n)
	if err != nil {
		return span{}, err
	}
	if n.child("Address", "pAddress", "IntSwissKnife", "pIndex") == nil {
		return span{}, faulty(n, "it has no address")
	}
	place := span{length: length}
	for _, c := range n.children {
		term, err := w.addressTerm(n, c, length)
		if err != nil {
			return span{}, err
		}
		place.address += uint64(term)
	}
	return place, nil
}

// addressTerm returns what one property adds to a register's address.
func (w *walk) addressTerm(n, property *node, length int) (int64, error) {
	var term number
	var err error
	stride := whole(1)
	switch property.tag {
	case "Address", "pAddress":
		term, err = w.resolve(n, property)
	case "IntSwissKnife":
		term, err = w.get(property)
	case "pIndex":
		if stride, err = w.stride(n, property, length); err == nil {
			term, err = w.resolve(n, property)
		}
	}
	if err == nil && (term.isFloat || stride.isFloat) {
		return 0, faulty(n, "its %s is not an integer", property.tag)
	}
	return term.i * stride.i, err
}

func (w *walk) stride(n, index *node, length int) (number, error) {
	for _, tag := range []string{"Offset", "pOffset"} {
		if text, ok := index.attributes[tag]; ok {
			return w.resolve(n, &node{tag: tag, text: text})
		}
	}
	return whole(int64(length)), nil
}

// read returns a register's bytes. A write-only one holds what was last written, at first zeros.
func (w *walk) read(n *node) ([]byte, error) {
	place, err := w.locate(n)
	if err != nil {
		return nil, err
	}
	data := make([]byte, place.length)
	if n.word("AccessMode") == "WO" {
		copy(data, w.written[place])
	} else if err := w.port.Read(w.ctx, place.address, data); err != nil {
		return nil, fmt.Errorf("reading register %#x: %w", place.address, err)
	}
	return data, nil
}

// write fills a register with data, followed by zeros if it is longer.
func (w *walk) write(n *node, data []byte) error {
	place, err := w.locate(n)
	if err != nil {
		return err
	}
	if len(data) > place.length {
		return fmt.Errorf("%w: %s holds %d bytes, not %d", ErrRange, n.name(), place.length, len(data))
	}
	data = slices.Concat(data, make([]byte, place.length-len(data)))
	clear(w.values)
	if err := w.port.Write(w.ctx, place.address, data); err != nil {
		return fmt.Errorf("writing register %#x: %w", place.address, err)
	}
	if n.word("AccessMode") == "WO" {
		w.written[place] = data
	}
	return nil
}
