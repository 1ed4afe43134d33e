package sfnc_test

import (
	"context"
	"encoding/binary"
	"fmt"
	"math"
)

// memory is a camera's registers. Those never seeded or written hold zeros.
type memory struct {
	bytes map[uint64]byte
	order binary.AppendByteOrder
	// writes logs each write as address=bytes, in hexadecimal.
	writes []string
	// afterWrite, if set, is the camera's reaction.
	afterWrite func(address uint64)
	// faults are the errors with which some addresses are answered.
	faults map[uint64]error
}

func newMemory(order binary.AppendByteOrder) *memory {
	return &memory{bytes: map[uint64]byte{}, order: order}
}

func (m *memory) Read(_ context.Context, address uint64, data []byte) error {
	for i := range data {
		data[i] = m.bytes[address+uint64(i)]
	}
	return m.faults[address]
}

func (m *memory) Write(_ context.Context, address uint64, data []byte) error {
	m.put(address, data)
	m.writes = append(m.writes, fmt.Sprintf("%x=%x", address, data))
	if m.afterWrite != nil {
		m.afterWrite(address)
	}
	return nil
}

func (m *memory) put(address uint64, data []byte) {
	for i, b := range data {
		m.bytes[address+uint64(i)] = b
	}
}

// words seeds consecutive 32-bit registers.
func (m *memory) words(address uint64, values ...uint32) {
	for i, v := range values {
		m.put(address+4*uint64(i), m.order.AppendUint32(nil, v))
	}
}

// floats seeds registers of 4 or 8 bytes that lie 16 bytes apart.
func (m *memory) floats(address uint64, length int, values ...float64) {
	for i, v := range values {
		data := m.order.AppendUint64(nil, math.Float64bits(v))
		if length == 4 {
			data = m.order.AppendUint32(nil, math.Float32bits(float32(v)))
		}
		m.put(address+16*uint64(i), data)
	}
}
