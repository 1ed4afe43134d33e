// Package usbip plugs a simulated device into a Linux kernel, so that tests can reach it through the real USB stack.
// It speaks the transfer phase of the protocol in Linux's Documentation/usb/usbip_protocol.rst.
package usbip

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"sync"

	"github.com/tristim/tristim/devices"
	"github.com/tristim/tristim/devices/usb"
)

// Device is a simulated SuperSpeed device.
type Device interface {
	usb.Device
	// Descriptor answers GET_DESCRIPTOR. It returns nil for one that the device lacks.
	Descriptor(kind, index uint8) []byte
}

const (
	commandSubmit = 1
	commandUnlink = 2
	replySubmit   = 3
	replyUnlink   = 4
)

// The status of a reply is a negated Linux error number.
const (
	statusStall     = -32  // EPIPE
	statusProtocol  = -71  // EPROTO
	statusOverflow  = -75  // EOVERFLOW
	statusCancelled = -104 // ECONNRESET
	statusShutdown  = -108 // ESHUTDOWN
)

// header begins every message. It is big-endian.
type header struct {
	Command, Sequence, Device, Direction, Endpoint uint32
	// Argument is the flags of a submission, the sequence number to unlink, or the status of a reply.
	Argument int32
	Length   uint32
	_        [12]byte
	Setup    [8]byte
}

// address is that of the endpoint, with bit 7 set for a transfer in.
func (h header) address() uint8 { return uint8(h.Endpoint | h.Direction<<7) }

func (h header) isIn() bool { return h.Direction == 1 }

// request is a submitted transfer.
type request struct {
	cancel context.CancelFunc
	done   chan struct{}
	// dropped is set before done is closed, if the transfer was cancelled and got no reply.
	dropped bool
}

type server struct {
	device  Device
	workers sync.WaitGroup
	pending sync.Map           // sequence number to *request
	last    map[uint8]*request // the end of each endpoint's queue

	writeLock sync.Mutex
	host      io.Writer
}

// serve answers the host until the connection ends.
func serve(host io.ReadWriter, device Device) error {
	s := &server{device: device, host: host, last: map[uint8]*request{}}
	defer s.workers.Wait()
	ctx, cancel := context.WithCancel(context.Background())
	defer cancel()
	for {
		var h header
		if err := binary.Read(host, binary.BigEndian, &h); err != nil {
			return err
		}
		switch h.Command {
		case commandSubmit:
			data := make([]byte, h.Length)
			if !h.isIn() {
				if _, err := io.ReadFull(host, data); err != nil {
					return err
				}
			}
			s.submit(ctx, h, data)
		case commandUnlink:
			s.unlink(h)
		default:
			return fmt.Errorf("unknown USB/IP command %d", h.Command)
		}
	}
}

// submit starts a transfer once those before it on its endpoint have ended.
func (s *server) submit(ctx context.Context, h header, data []byte) {
	ctx, cancel := context.WithCancel(ctx)
	r := &request{cancel: cancel, done: make(chan struct{})}
	previous := s.last[h.address()]
	s.last[h.address()] = r
	s.pending.Store(h.Sequence, r)
	s.workers.Go(func() {
		defer close(r.done)
		defer s.pending.Delete(h.Sequence)
		defer cancel()
		if previous != nil {
			<-previous.done
		}
		count, err := s.transfer(ctx, h, data)
		if r.dropped = count == 0 && status(err) == statusCancelled; r.dropped {
			return
		}
		var received []byte
		if h.isIn() {
			received = data[:count]
		}
		s.reply(header{Command: replySubmit, Sequence: h.Sequence, Argument: status(err), Length: uint32(count)}, received)
	})
}

func (s *server) transfer(ctx context.Context, h header, data []byte) (int, error) {
	if err := ctx.Err(); err != nil {
		return 0, err
	}
	if h.Endpoint == 0 {
		return control(s.device, h.Setup, data)
	}
	return s.device.Bulk(ctx, h.address(), data)
}

// unlink cancels a transfer. One that has moved data still gets its own reply first, so that nothing is lost.
func (s *server) unlink(h header) {
	reply := header{Command: replyUnlink, Sequence: h.Sequence}
	found, isPending := s.pending.Load(uint32(h.Argument))
	s.workers.Go(func() {
		if isPending {
			r := found.(*request)
			r.cancel()
			if <-r.done; r.dropped {
				reply.Argument = statusCancelled
			}
		}
		s.reply(reply, nil)
	})
}

// reply ignores a broken connection, which ends the reading too.
func (s *server) reply(h header, data []byte) {
	s.writeLock.Lock()
	defer s.writeLock.Unlock()
	if binary.Write(s.host, binary.BigEndian, h) == nil && len(data) > 0 {
		_, _ = s.host.Write(data)
	}
}

func status(err error) int32 {
	switch {
	case err == nil:
		return 0
	case errors.Is(err, context.Canceled):
		return statusCancelled
	case errors.Is(err, usb.ErrStall):
		return statusStall
	case errors.Is(err, usb.ErrOverflow):
		return statusOverflow
	case errors.Is(err, devices.ErrDisconnected):
		return statusShutdown
	}
	return statusProtocol
}
