package ptpsim

import (
	"context"
	"encoding/binary"
	"fmt"
	"io"
	"net"
	"slices"
	"unicode/utf16"
)

// Types of PTP/IP packet.
const (
	initCommand    = 1
	initCommandAck = 2
	initEvent      = 3
	initEventAck   = 4
	request        = 6
	response       = 7
	event          = 8
	startData      = 9
	endData        = 12

	headerSize    = 8
	longestPacket = 1 << 16
	dataFollows   = 2 // a request's data phase
)

var order = binary.LittleEndian

func u16(v uint16) []byte { return order.AppendUint16(nil, v) }
func u32(v uint32) []byte { return order.AppendUint32(nil, v) }
func u64(v uint64) []byte { return order.AppendUint64(nil, v) }

func words(values ...uint16) []byte {
	var data []byte
	for _, v := range values {
		data = order.AppendUint16(data, v)
	}
	return data
}

func array16(values ...uint16) []byte { return append(u32(uint32(len(values))), words(values...)...) }

// text encodes a PTP string: a count, then UTF-16 with a NUL.
func text(s string) []byte {
	if s == "" {
		return []byte{0}
	}
	units := utf16.Encode([]rune(s + "\x00"))
	return append([]byte{byte(len(units))}, words(units...)...)
}

func packet(kind uint32, fields ...[]byte) []byte {
	body := slices.Concat(fields...)
	return slices.Concat(u32(uint32(headerSize+len(body))), u32(kind), body)
}

// readPacket pads the body with zeros, which is what absent parameters mean.
func readPacket(conn net.Conn) (kind uint32, body []byte, err error) {
	header := make([]byte, headerSize)
	if _, err := io.ReadFull(conn, header); err != nil {
		return 0, nil, err
	}
	size := order.Uint32(header)
	if size < headerSize || size > longestPacket {
		return 0, nil, fmt.Errorf("a packet of %d bytes", size)
	}
	body = make([]byte, size+32)
	_, err = io.ReadFull(conn, body[:size-headerSize])
	return order.Uint32(header[4:]), body, err
}

// serve answers one packet.
func (s *Server) serve(ctx context.Context, conn net.Conn) error {
	kind, body, err := readPacket(conn)
	if err != nil {
		return err
	}
	switch kind {
	case initCommand:
		const connection, version = 1, 0x10000
		_, err = conn.Write(packet(initCommandAck, u32(connection), make([]byte, 16), text(maker)[1:], u32(version)))
	case initEvent:
		s.mu.Lock()
		s.events = conn
		s.mu.Unlock()
		_, err = conn.Write(packet(initEventAck))
	case request:
		err = s.transact(ctx, conn, body)
	}
	return err
}

// transact carries a request through its data phase to its response.
func (s *Server) transact(ctx context.Context, conn net.Conn, body []byte) error {
	op, id := operation{code: order.Uint16(body[4:]), parameter: order.Uint32(body[10:])}, body[6:10]
	for more := order.Uint32(body) == dataFollows; more; {
		kind, part, err := readPacket(conn)
		if err != nil {
			return err
		}
		op.value, more = order.Uint32(part[4:]), kind != endData
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.fault == Silent {
		return nil
	}
	result := s.perform(ctx, op)
	var reply []byte
	if result.data != nil {
		reply = append(packet(startData, id, u64(uint64(len(result.data)))), packet(endData, id, result.data)...)
	}
	if s.fault == Unplug && len(result.data) > 0 && op.code == getObject {
		_, _ = conn.Write(reply[:len(reply)/2])
		if s.events != nil {
			_ = s.events.Close()
		}
		return net.ErrClosed
	}
	if _, err := conn.Write(append(reply, packet(response, u16(result.code), id)...)); err != nil {
		return err
	}
	return s.announce(result.added, id)
}

// announce sends the events that follow a capture, if there is a picture to announce.
func (s *Server) announce(handle uint32, id []byte) error {
	if handle == 0 || s.events == nil {
		return nil
	}
	var stale []byte
	if s.fault == OldThenNew {
		stale = packet(event, u16(objectAdded), id, u32(handle-1))
	}
	_, err := s.events.Write(slices.Concat(stale, packet(event, u16(objectAdded), id, u32(handle)), packet(event, u16(captureComplete), id, id)))
	return err
}
