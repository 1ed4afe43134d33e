package u3v

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/tristim/tristim/devices"
	"github.com/tristim/tristim/devices/usb"
)

const (
	// longestPacket is less than a USB 2 bulk packet, so that no transfer depends on a zero-length packet to end it.
	longestPacket = 508
	// shortestLimit is room for the 64-byte strings, which every camera must send whole.
	shortestLimit = headerSize + 64
	ackBufferSize = 1024

	// firstResponseTime serves until the camera has told its own. It is the longest seen in the field.
	firstResponseTime = 1500 * time.Millisecond
	// hostDelay is added to a camera's promises, for the bus and a busy computer.
	hostDelay = 500 * time.Millisecond
	// longestCommand bounds a command however often the camera asks for more time.
	longestCommand = 30 * time.Second
	busyPause      = 50 * time.Millisecond
)

// control is the channel through which a camera's registers are read and written.
type control struct {
	dev          usb.Device
	pipes        pipes
	responseTime time.Duration
	// packetLimit is the length of the longest command or acknowledgement.
	packetLimit int
	id          uint16
	// unsettled is set while the endpoints may be halted or hold rubbish.
	unsettled bool
	// losses counts the exchanges that went astray.
	losses int
}

func newControl(dev usb.Device, p pipes) *control {
	return &control{dev: dev, pipes: p, responseTime: firstResponseTime, packetLimit: shortestLimit, unsettled: true}
}

// Read fills data from the camera's memory.
func (c *control) Read(ctx context.Context, address uint64, data []byte) error {
	for len(data) > 0 {
		count := min(len(data), (c.packetLimit-headerSize)&^7)
		reply, err := c.command(ctx, readCommand, readRequest(address, count))
		if err == nil && len(reply) != count {
			err = badReply("%d bytes came in place of %d", len(reply), count)
		}
		if err != nil {
			return fmt.Errorf("reading register 0x%X: %w", address, err)
		}
		copy(data, reply)
		address, data = address+uint64(count), data[count:]
	}
	return nil
}

// Write stores data in the camera's memory.
func (c *control) Write(ctx context.Context, address uint64, data []byte) error {
	for len(data) > 0 {
		count := min(len(data), (c.packetLimit-headerSize-8)&^7)
		reply, err := c.command(ctx, writeCommand, append(le.AppendUint64(nil, address), data[:count]...))
		if err == nil && len(reply) >= 4 && int(le.Uint16(reply[2:])) != count {
			err = badReply("%d bytes were written in place of %d", le.Uint16(reply[2:]), count)
		}
		if err != nil {
			return fmt.Errorf("writing register 0x%X: %w", address, err)
		}
		address, data = address+uint64(count), data[count:]
	}
	return nil
}

// command returns the payload of a command's acknowledgement. Repeating one whose answer was lost is harmless:
// at worst it triggers a second frame, which the stream rejects.
func (c *control) command(ctx context.Context, command uint16, payload []byte) (reply []byte, err error) {
	mayPass := func(err error) bool { return isLost(err) || errors.Is(err, busy) }
	err = retry(ctx, mayPass, func() error {
		reply, err = c.exchange(ctx, command, payload)
		if isLost(err) {
			c.unsettled = true
			c.losses++
		}
		if errors.Is(err, busy) {
			time.Sleep(busyPause)
		}
		return err
	})
	return reply, err
}

func isLost(err error) bool {
	return errors.Is(err, devices.ErrNoReply) || errors.Is(err, devices.ErrBadReply) || errors.Is(err, usb.ErrStall)
}

func (c *control) exchange(ctx context.Context, command uint16, payload []byte) ([]byte, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	if c.unsettled {
		for _, endpoint := range []uint8{c.pipes.command, c.pipes.ack} {
			if err := resetEndpoint(c.dev, endpoint); err != nil {
				return nil, err
			}
		}
		c.unsettled = false
	}
	c.id++
	deadline := time.Now().Add(c.responseTime + hostDelay)
	if _, err := transfer(ctx, c.dev, c.pipes.command, encodeCommand(command, c.id, payload), deadline); err != nil {
		return nil, err
	}
	return c.awaitAck(ctx, command)
}

func (c *control) awaitAck(ctx context.Context, command uint16) ([]byte, error) {
	start, buffer := time.Now(), make([]byte, ackBufferSize)
	allowed := c.responseTime + hostDelay
	for time.Since(start) < allowed {
		n, err := transfer(ctx, c.dev, c.pipes.ack, buffer, start.Add(allowed))
		if err != nil {
			return nil, err
		}
		a, err := parseAck(buffer[:n])
		switch {
		case err != nil:
			return nil, err
		case a.id != c.id:
			// The answer to a command that was given up.
		case a.status != 0:
			return nil, a.status
		case a.command == pendingAck && len(a.payload) >= 4:
			promised := time.Duration(le.Uint16(a.payload[2:])) * time.Millisecond
			allowed = min(time.Since(start)+promised+hostDelay, longestCommand)
		case a.command == command+1:
			return a.payload, nil
		default:
			return nil, badReply("command 0x%04X was answered with 0x%04X", command, a.command)
		}
	}
	return nil, devices.ErrNoReply
}
