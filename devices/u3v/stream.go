package u3v

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/tristim/tristim/devices"
)

// Offsets in the stream's register map, SIRM.
const (
	sirmInfo            = 0x00
	sirmControl         = 0x04
	sirmRequiredPayload = 0x08
	sirmRequiredLeader  = 0x10
	sirmRequiredTrailer = 0x14
	sirmMaxLeader       = 0x18
	sirmTransferSize    = 0x1C
	sirmTransferCount   = 0x20
	sirmFinal1          = 0x24
	sirmFinal2          = 0x28
	sirmMaxTrailer      = 0x2C
)

const (
	transferShift = 20
	// transferSize is 1 MiB, well within Linux's limit on the buffers in flight.
	transferSize    = 1 << transferShift
	superSpeedBytes = 1024
	largestPayload  = 1 << 30
	// idleTime is how long an endpoint must be quiet to count as empty.
	idleTime = 2 * time.Millisecond
)

// plan is how a frame is cut into transfers: a leader, count whole ones, a final one and a trailer.
type plan struct {
	payload, leader, count, final, trailer int
}

func newPlan(alignmentShift uint32, payload uint64, leader, trailer uint32) (plan, error) {
	if payload == 0 || payload > largestPayload || alignmentShift > transferShift || max(leader, trailer) > transferSize {
		return plan{}, badReply("the camera asks for a payload of %d bytes, a leader of %d and a trailer of %d, aligned to 2^%d",
			payload, leader, trailer, alignmentShift)
	}
	mask := 1<<alignmentShift - 1
	align := func(size int) int { return (size + mask) &^ mask }
	return plan{
		payload: int(payload), count: int(payload / transferSize), final: align(int(payload % transferSize)),
		leader: align(max(int(leader), superSpeedBytes)), trailer: align(max(int(trailer), superSpeedBytes)),
	}, nil
}

// stream is the channel through which frames come.
type stream struct {
	control *control
	sirm    uint64
	plan    plan
	// envelope takes leaders and trailers, and payload the pixels between them.
	envelope, payload []byte
	// queued are the transfers in flight, and unqueued the buffers of those that are to follow them.
	queued   []queuedTransfer
	unqueued [][]byte
}

func (s *stream) disable(ctx context.Context) error {
	r := s.control.registers(ctx)
	r.set32(s.sirm+sirmControl, 0)
	return r.err
}

// enable agrees on the transfers with the camera, whose stream must be disabled, and empties the endpoint.
func (s *stream) enable(ctx context.Context) error {
	r := s.control.registers(ctx)
	info, payload := r.get32(s.sirm+sirmInfo), r.get64(s.sirm+sirmRequiredPayload)
	leader, trailer := r.get32(s.sirm+sirmRequiredLeader), r.get32(s.sirm+sirmRequiredTrailer)
	if r.err != nil {
		return r.err
	}
	p, err := newPlan(info>>24, payload, leader, trailer)
	if err != nil {
		return err
	}
	if p != s.plan {
		s.plan, s.envelope, s.payload = p, make([]byte, max(p.leader, p.trailer)), make([]byte, p.count*transferSize+p.final)
	}
	r.set32(s.sirm+sirmMaxLeader, uint32(p.leader))
	r.set32(s.sirm+sirmTransferSize, transferSize)
	r.set32(s.sirm+sirmTransferCount, uint32(p.count))
	r.set32(s.sirm+sirmFinal1, uint32(p.final))
	r.set32(s.sirm+sirmFinal2, 0)
	r.set32(s.sirm+sirmMaxTrailer, uint32(p.trailer))
	if r.err == nil {
		r.err = resetEndpoint(s.control.dev, s.control.pipes.stream)
	}
	r.set32(s.sirm+sirmControl, 1)
	return r.err
}

// idle reports whether nothing is waiting at the endpoint. If something was, the stream must be enabled anew.
func (s *stream) idle(ctx context.Context) bool {
	n, err := s.read(ctx, s.envelope, time.Now().Add(idleTime))
	return n == 0 && (err == nil || errors.Is(err, devices.ErrNoReply))
}

// receive returns the next frame, if it is whole. Its payload is valid until the next call.
func (s *stream) receive(ctx context.Context, deadline time.Time) (leader, []byte, error) {
	packet, err := s.readEnvelope(ctx, s.plan.leader, deadline)
	if err != nil {
		return leader{}, nil, fmt.Errorf("waiting for a frame: %w", err)
	}
	l, err := parseLeader(packet)
	if err != nil {
		return leader{}, nil, err
	}
	received, err := s.readPayload(ctx, deadline)
	if err == nil {
		packet, err = s.readEnvelope(ctx, s.plan.trailer, deadline)
	}
	if err != nil {
		return leader{}, nil, fmt.Errorf("a frame broke off after %d of %d bytes: %w", received, s.plan.payload, err)
	}
	t, err := parseTrailer(packet)
	if err == nil {
		err = t.confirms(l, received)
	}
	if err != nil {
		return leader{}, nil, err
	}
	return l, s.payload[:t.validSize], nil
}

// readEnvelope reads a leader or a trailer, passing over a zero-length packet that ended the transfer before.
func (s *stream) readEnvelope(ctx context.Context, size int, deadline time.Time) ([]byte, error) {
	n, err := s.read(ctx, s.envelope[:size], deadline)
	if n == 0 && err == nil {
		n, err = s.read(ctx, s.envelope[:size], deadline)
	}
	return s.envelope[:n], err
}

// readPayload reads until the buffer is full or a transfer comes short, and returns the count.
func (s *stream) readPayload(ctx context.Context, deadline time.Time) (int, error) {
	received := 0
	for received < len(s.payload) {
		part := s.payload[received:min(received+transferSize, len(s.payload))]
		n, err := s.read(ctx, part, deadline)
		received += n
		if err != nil || n < len(part) {
			return received, err
		}
	}
	return received, nil
}
