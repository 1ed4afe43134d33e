package u3v

import (
	"fmt"

	"github.com/tristim/tristim/devices"
)

const (
	controlMagic = 0x43563355
	leaderMagic  = 0x4C563355
	trailerMagic = 0x54563355

	headerSize  = 12
	leaderSize  = 52
	trailerSize = 32

	readCommand  = 0x0800
	writeCommand = 0x0802
	pendingAck   = 0x0805
	requestAck   = 0x4000

	imagePayload           = 0x0001
	imageWithChunksPayload = 0x4001
)

func badReply(format string, args ...any) error {
	return fmt.Errorf("%w: %s", devices.ErrBadReply, fmt.Sprintf(format, args...))
}

// status is a camera's verdict on a command or a frame. All but 0 are errors.
type status uint16

const busy status = 0x8007

var statusNames = map[status]string{
	0x8001: "not implemented", 0x8002: "invalid parameter", 0x8003: "invalid address", 0x8004: "write-protected",
	0x8005: "bad alignment", 0x8006: "access denied", busy: "busy", 0x800B: "time-out", 0x800E: "invalid header",
	0x800F: "wrong configuration", 0x8FFF: "generic error; if it lasts, plug the camera in again",
	0xA001: "no resend", 0xA002: "stream endpoint halted", 0xA003: "size not aligned", 0xA004: "stream registers inconsistent",
	0xA100: "data discarded; give the camera a USB 3 port of its own",
	0xA101: "data overrun; give the camera a USB 3 port of its own",
}

func (s status) Error() string {
	text := fmt.Sprintf("%v: status 0x%04X", devices.ErrRefused, uint16(s))
	if name, ok := statusNames[s]; ok {
		text += " (" + name + ")"
	}
	return text
}

func (status) Unwrap() error { return devices.ErrRefused }

func encodeCommand(command, id uint16, payload []byte) []byte {
	packet := make([]byte, headerSize, headerSize+len(payload))
	le.PutUint32(packet, controlMagic)
	le.PutUint16(packet[4:], requestAck)
	le.PutUint16(packet[6:], command)
	le.PutUint16(packet[8:], uint16(len(payload)))
	le.PutUint16(packet[10:], id)
	return append(packet, payload...)
}

func readRequest(address uint64, count int) []byte {
	return le.AppendUint16(append(le.AppendUint64(nil, address), 0, 0), uint16(count))
}

type ack struct {
	status      status
	command, id uint16
	payload     []byte
}

func parseAck(packet []byte) (ack, error) {
	if len(packet) < headerSize || le.Uint32(packet) != controlMagic {
		return ack{}, badReply("not an acknowledgement: % x", packet[:min(len(packet), headerSize)])
	}
	end := headerSize + int(le.Uint16(packet[8:]))
	if end > len(packet) {
		return ack{}, badReply("an acknowledgement has %d of its %d bytes", len(packet), end)
	}
	return ack{status(le.Uint16(packet[4:])), le.Uint16(packet[6:]), le.Uint16(packet[10:]), packet[headerSize:end]}, nil
}

type leader struct {
	block, timestamp       uint64
	format                 uint32
	width, height, padding int
}

func parseLeader(packet []byte) (leader, error) {
	if len(packet) < leaderSize || le.Uint32(packet) != leaderMagic {
		return leader{}, badReply("a frame does not start with an image leader")
	}
	if kind := le.Uint16(packet[18:]); kind != imagePayload && kind != imageWithChunksPayload {
		return leader{}, badReply("a payload of type 0x%04X is not an image", kind)
	}
	return leader{
		block: le.Uint64(packet[8:]), timestamp: le.Uint64(packet[20:]), format: le.Uint32(packet[28:]),
		width: int(le.Uint32(packet[32:])), height: int(le.Uint32(packet[36:])), padding: int(le.Uint16(packet[48:])),
	}, nil
}

type trailer struct {
	block, validSize uint64
	status           status
	height           int
}

func parseTrailer(packet []byte) (trailer, error) {
	if len(packet) < trailerSize || le.Uint32(packet) != trailerMagic {
		return trailer{}, badReply("a frame does not end with a trailer")
	}
	return trailer{
		block: le.Uint64(packet[8:]), status: status(le.Uint16(packet[16:])),
		validSize: le.Uint64(packet[20:]), height: int(le.Uint32(packet[28:])),
	}, nil
}

// confirms returns an error unless the trailer vouches for the leader's frame, of which some bytes were received.
func (t trailer) confirms(l leader, received int) error {
	switch {
	case t.block != l.block:
		return badReply("frame %d ends with the trailer of frame %d", l.block, t.block)
	case t.status != 0:
		return t.status
	case t.height < l.height:
		return badReply("a short frame, of %d lines in %d", t.height, l.height)
	case t.validSize > uint64(received):
		return badReply("a short frame, of %d bytes in %d: check the cable, and give the camera a USB 3 port of its own", received, t.validSize)
	}
	return nil
}
