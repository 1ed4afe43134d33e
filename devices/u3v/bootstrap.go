package u3v

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"time"
	"unicode"
)

// Registers of the technology-agnostic bootstrap map, ABRM, which starts at 0.
const (
	abrmVendor       = 0x004
	abrmModel        = 0x044
	abrmVersion      = 0x0C4
	abrmSerial       = 0x144
	abrmResponseTime = 0x1CC
	abrmManifest     = 0x1D0
	abrmSBRM         = 0x1D8
	abrmTimestamp    = 0x1F0
	abrmLatch        = 0x1F8
)

// Offsets in the USB-specific bootstrap map, SBRM.
const (
	sbrmMaxCommand = 0x14
	sbrmMaxAck     = 0x18
	sbrmSIRM       = 0x20
)

const (
	mostManifestEntries = 64
	largestDescription  = 32 << 20
)

// registers reads and writes a series of registers, each at its full width. After a failure it does nothing and reads zeros.
type registers struct {
	ctx     context.Context
	control *control
	err     error
}

func (c *control) registers(ctx context.Context) *registers { return &registers{ctx: ctx, control: c} }

func (r *registers) bytes(address uint64, count int) []byte {
	data := make([]byte, count)
	if r.err == nil {
		r.err = r.control.Read(r.ctx, address, data)
	}
	return data
}

func (r *registers) get32(address uint64) uint32 { return le.Uint32(r.bytes(address, 4)) }
func (r *registers) get64(address uint64) uint64 { return le.Uint64(r.bytes(address, 8)) }

func (r *registers) text(address uint64) string {
	text, _, _ := strings.Cut(string(r.bytes(address, 64)), "\x00")
	return strings.TrimSpace(strings.Map(func(c rune) rune {
		if !unicode.IsPrint(c) {
			return ' '
		}
		return c
	}, text))
}

func (r *registers) set32(address uint64, value uint32) {
	if r.err == nil {
		r.err = r.control.Write(r.ctx, address, le.AppendUint32(nil, value))
	}
}

// bootstrap is what a camera says of itself in the registers that all have.
type bootstrap struct {
	vendor, model, version, serial string
	manifest, sirm                 uint64
}

// readBootstrap also sets the channel to the camera's limits.
func readBootstrap(ctx context.Context, c *control) (bootstrap, error) {
	r := c.registers(ctx)
	c.responseTime = min(time.Duration(r.get32(abrmResponseTime))*time.Millisecond, longestCommand)
	sbrm := r.get64(abrmSBRM)
	limit := int(min(r.get32(sbrm+sbrmMaxCommand), r.get32(sbrm+sbrmMaxAck), longestPacket))
	if r.err != nil {
		return bootstrap{}, r.err
	}
	if limit < headerSize+16 {
		return bootstrap{}, badReply("the camera limits its packets to %d bytes", limit)
	}
	c.packetLimit = limit
	b := bootstrap{
		vendor: r.text(abrmVendor), model: r.text(abrmModel), version: r.text(abrmVersion), serial: r.text(abrmSerial),
		manifest: r.get64(abrmManifest), sirm: r.get64(sbrm + sbrmSIRM),
	}
	if r.err == nil && b.sirm == 0 {
		return b, errors.New("the camera has no stream registers")
	}
	return b, r.err
}

// readDescription returns the newest GenICam description that the manifest lists, plain or zipped as it is stored.
func readDescription(ctx context.Context, c *control, manifest uint64) ([]byte, error) {
	const entrySize, fileTypeBits, deviceXML = 64, 7, 0
	r := c.registers(ctx)
	var newest uint32
	var address, size uint64
	for i := range min(r.get64(manifest), mostManifestEntries) {
		entry := r.bytes(manifest+8+i*entrySize, entrySize)
		if version := le.Uint32(entry); le.Uint32(entry[4:])&fileTypeBits == deviceXML && (size == 0 || version > newest) {
			newest, address, size = version, le.Uint64(entry[8:]), le.Uint64(entry[16:])
		}
	}
	if r.err == nil && (size == 0 || size > largestDescription) {
		r.err = badReply("the manifest gives it %d bytes", size)
	}
	var description []byte
	if r.err == nil {
		description = r.bytes(address, int(size))
	}
	if r.err != nil {
		return nil, fmt.Errorf("fetching the GenICam description: %w", r.err)
	}
	return description, nil
}

// readClock returns the time by the clock that stamps the frames.
func readClock(ctx context.Context, c *control) (uint64, error) {
	r := c.registers(ctx)
	r.set32(abrmLatch, 1)
	now := r.get64(abrmTimestamp)
	return now, r.err
}
