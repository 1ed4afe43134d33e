package u3v

import (
	"bytes"
	"context"
	"encoding/hex"
	"errors"
	"fmt"
	"strconv"

	"github.com/tristim/tristim/devices/internal/genicam"
	"github.com/tristim/tristim/devices/traffic"
	"github.com/tristim/tristim/devices/usb"
)

// Inspection is what a camera says of itself.
type Inspection struct {
	// Descriptors are its USB configuration descriptor with all that follows it.
	Descriptors []byte
	// Description is its GenICam file as it is stored: XML, or a ZIP archive.
	Description []byte
	// Features holds the value and access of each feature, or why it has none.
	Features map[string]string
	// Registers holds the bytes behind those values, in hexadecimal, by address.
	Registers map[string]string
}

// Inspect reads a camera without changing a setting, and closes it. On failure it returns what it had read by then.
func Inspect(ctx context.Context, dev usb.Device) (Inspection, error) {
	inspection := Inspection{Features: map[string]string{}, Registers: map[string]string{}}
	c := &Camera{}
	err := c.inspect(ctx, dev, &inspection)
	return inspection, c.named(errors.Join(err, dev.Close()))
}

func (c *Camera) inspect(ctx context.Context, dev usb.Device, inspection *Inspection) (err error) {
	if inspection.Descriptors, err = dev.Configuration(); err != nil {
		return err
	}
	if err := c.connect(ctx, dev); err != nil {
		return err
	}
	if inspection.Description, err = readDescription(ctx, c.control, c.about.manifest); err != nil {
		return err
	}
	nodes, err := genicam.Parse(inspection.Description, notingPort{control: c.control, read: inspection.Registers})
	if err != nil {
		return err
	}
	for _, name := range nodes.Names() {
		value, err := describeFeature(ctx, nodes, name)
		if unlessRefused(err) != nil {
			return err
		}
		if err != nil {
			value = err.Error()
		}
		if value != "" {
			inspection.Features[name] = value
		}
	}
	return nil
}

// describeFeature returns "" for commands, and for raw registers, which may hold whole files or pictures.
func describeFeature(ctx context.Context, nodes *genicam.NodeMap, name string) (string, error) {
	kind := nodes.Kind(name)
	if kind == genicam.Command || kind == genicam.Register || kind == genicam.Other {
		return "", nil
	}
	access, err := nodes.Access(ctx, name)
	if err != nil || access&genicam.Readable == 0 {
		return access.String(), err
	}
	var value string
	switch kind {
	case genicam.Enumeration:
		value, err = nodes.Enumeration(ctx, name)
	case genicam.String:
		value, err = nodes.String(ctx, name)
	case genicam.Boolean:
		var on bool
		on, err = nodes.Boolean(ctx, name)
		value = strconv.FormatBool(on)
	default:
		var number float64
		number, err = nodes.Float(ctx, name)
		value = strconv.FormatFloat(number, 'f', -1, 64)
	}
	return fmt.Sprintf("%s (%v)", value, access), err
}

// notingPort keeps what is read through it.
type notingPort struct {
	*control
	read map[string]string
}

func (p notingPort) Read(ctx context.Context, address uint64, data []byte) error {
	err := p.control.Read(ctx, address, data)
	if err == nil {
		p.read[fmt.Sprintf("0x%X", address)] = hex.EncodeToString(data)
	}
	return err
}

// PixelFilter returns a function for [traffic.NewRecorderWithoutPixels]. It picks all that comes from a camera's
// stream endpoint but the frames' leaders and trailers.
func PixelFilter() func(traffic.Event) bool {
	// A camera may pad a leader to its whole transfer, but anything longer is a payload that only starts like one.
	const longestEnvelope = 4096
	var stream uint8
	return func(event traffic.Event) bool {
		if event.Direction != traffic.Received {
			return false
		}
		endpoint, isTransfer := usb.Endpoint(event)
		if !isTransfer {
			if p, err := findPipes(event.Data); err == nil {
				stream = p.stream
			}
			return false
		}
		startsAsEnvelope := bytes.HasPrefix(event.Data, []byte("U3VL")) || bytes.HasPrefix(event.Data, []byte("U3VT"))
		return endpoint == stream && (!startsAsEnvelope || len(event.Data) > longestEnvelope)
	}
}
