package usb_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"testing"

	"github.com/tristim/tristim/devices"
	"github.com/tristim/tristim/devices/traffic"
	"github.com/tristim/tristim/devices/usb"
	"github.com/tristim/tristim/internal/expect"
)

// flaky answers its first read, times out within its second, and is unplugged after that.
type flaky struct{ reads int }

func (*flaky) Configuration() ([]byte, error) { return []byte{9, 2}, nil }
func (*flaky) Claim(uint8) error              { return nil }
func (*flaky) Halt(uint8) error               { return errors.New("not supported") }
func (*flaky) ClearHalt(uint8) error          { return nil }
func (*flaky) Close() error                   { return nil }

func (f *flaky) Bulk(_ context.Context, endpoint uint8, data []byte) (int, error) {
	if endpoint < 0x80 {
		return len(data), nil
	}
	switch f.reads++; f.reads {
	case 1:
		return copy(data, "whole"), nil
	case 2:
		return copy(data, "pa"), context.DeadlineExceeded
	}
	return 0, fmt.Errorf("bus 2: %w", devices.ErrDisconnected)
}

// converse returns all that a driver could learn from a device.
func converse(ctx context.Context, dev usb.Device) string {
	configuration, err := dev.Configuration()
	transcript := fmt.Sprintln(string(configuration), err, dev.Claim(1), dev.Halt(0x81), dev.ClearHalt(0x81))
	transcript += fmt.Sprintln(dev.Bulk(ctx, 0x02, []byte("ask")))
	for range 3 {
		data := make([]byte, 8)
		n, err := dev.Bulk(ctx, 0x81, data)
		transcript += fmt.Sprintln(string(data[:n]), errors.Is(err, context.DeadlineExceeded), errors.Is(err, devices.ErrDisconnected))
	}
	return transcript
}

func recorded(t *testing.T) []traffic.Event {
	t.Helper()
	var log bytes.Buffer
	got := converse(t.Context(), usb.Record(&flaky{}, traffic.NewRecorder(&log), "camera"))
	expect.Equal(t, "while recording", got, converse(t.Context(), &flaky{}))
	events, err := traffic.Read(&log, "camera")
	expect.NoError(t, err)
	return events
}

func TestPlaybackRepeatsDataAndFaults(t *testing.T) {
	dev := usb.Play(recorded(t))
	expect.Equal(t, "playback", converse(t.Context(), dev), converse(t.Context(), &flaky{}))
	_, err := dev.Bulk(t.Context(), 0x81, make([]byte, 8))
	expect.Error(t, err, "0x81", "no more")
}

func TestPlaybackRefusesAnotherCommand(t *testing.T) {
	dev := usb.Play(recorded(t))
	_, err := dev.Bulk(t.Context(), 0x02, []byte("asp"))
	expect.Error(t, err, "61 73 70", "61 73 6b")
	_, err = dev.Bulk(t.Context(), 0x81, make([]byte, 8))
	expect.Error(t, err, "61 73 70")
}
