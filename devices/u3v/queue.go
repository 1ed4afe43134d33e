package u3v

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/tristim/tristim/devices"
	"github.com/tristim/tristim/devices/usb"
)

// mostInFlight transfers of 1 MiB are half of what Linux allows by default.
const mostInFlight = 8

type queuedTransfer struct {
	usb.Transfer
	buffer []byte
}

// queue has a frame's first transfers waiting before its trigger, if the device can: a camera with little memory
// loses what it cannot send at once. [stream.cancelQueued] must follow.
func (s *stream) queue() error {
	if _, ok := s.control.dev.(usb.Queuer); !ok {
		return nil
	}
	s.unqueued = [][]byte{make([]byte, s.plan.leader)}
	s.unqueued = slices.AppendSeq(s.unqueued, slices.Chunk(s.payload, transferSize))
	s.unqueued = append(s.unqueued, make([]byte, s.plan.trailer))
	err := s.topUp()
	if err != nil {
		s.cancelQueued()
	}
	return err
}

func (s *stream) topUp() error {
	for len(s.queued) < mostInFlight && len(s.unqueued) > 0 {
		t, err := s.control.dev.(usb.Queuer).Submit(s.control.pipes.stream, s.unqueued[0])
		if err != nil {
			return classify(err)
		}
		s.queued = append(s.queued, queuedTransfer{Transfer: t, buffer: s.unqueued[0]})
		s.unqueued = s.unqueued[1:]
	}
	return nil
}

func (s *stream) cancelQueued() {
	for _, t := range slices.Backward(s.queued) {
		t.Cancel()
	}
	s.queued = nil
	s.unqueued = nil
}

// read takes the next transfer, queued or not. A short or empty one puts those after it in other buffers than the
// reader's, from which they are copied.
func (s *stream) read(ctx context.Context, data []byte, deadline time.Time) (int, error) {
	if len(s.queued) == 0 {
		return transfer(ctx, s.control.dev, s.control.pipes.stream, data, deadline)
	}
	next := s.queued[0]
	s.queued = s.queued[1:]
	n, err := within(ctx, deadline, next.Wait)
	if n > len(data) {
		return 0, fmt.Errorf("%w: %w", devices.ErrBadReply, usb.ErrOverflow)
	}
	if &data[0] != &next.buffer[0] {
		copy(data, next.buffer[:n])
	}
	if err != nil {
		return n, err
	}
	return n, s.topUp()
}
