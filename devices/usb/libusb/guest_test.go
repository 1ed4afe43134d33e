//go:build linux && usbguest

// These tests need a kernel of their own: .ci/usb-guest runs them.

package libusb_test

import (
	"bytes"
	"context"
	"errors"
	"io/fs"
	"math/rand/v2"
	"os"
	"runtime"
	"syscall"
	"testing"
	"time"

	"github.com/tristim/tristim/devices"
	"github.com/tristim/tristim/devices/internal/usbip"
	"github.com/tristim/tristim/devices/usb"
	"github.com/tristim/tristim/devices/usb/libusb"
	"github.com/tristim/tristim/internal/expect"
)

func isEcho(configuration []byte) bool { return bytes.Equal(configuration, echoConfiguration) }

func expectIs(t *testing.T, err, want error) {
	t.Helper()
	if !errors.Is(err, want) {
		t.Errorf("error = %v, want %v", err, want)
	}
}

func within(t *testing.T, limit time.Duration) context.Context {
	ctx, cancel := context.WithTimeout(t.Context(), limit)
	t.Cleanup(cancel)
	return ctx
}

func noise(size int) []byte {
	data := make([]byte, size)
	_, _ = rand.NewChaCha8([32]byte{byte(size)}).Read(data)
	return data
}

// plugIn attaches an echo device and opens it.
func plugIn(t *testing.T) (simulated *echo, device usb.Device, unplug func()) {
	simulated = &echo{messages: make(chan []byte, 64)}
	unplug, err := usbip.Attach(within(t, 20*time.Second), simulated)
	expect.NoError(t, err)
	t.Cleanup(unplug)
	device, err = libusb.Open(isEcho, "E1")
	expect.NoError(t, err)
	t.Cleanup(func() { expect.NoError(t, device.Close()) })
	expect.NoError(t, device.Claim(0))
	return simulated, device, unplug
}

func TestListAndOpen(t *testing.T) {
	_, device, _ := plugIn(t)
	infos, err := libusb.List(isEcho)
	expect.NoError(t, err)
	if len(infos) != 1 {
		t.Fatalf("%d devices have the configuration that was sent, want 1", len(infos))
	}
	info := infos[0]
	expect.NoError(t, info.Problem)
	expect.Equal(t, "strings", [4]string{info.Vendor, info.Model, info.Serial, info.Speed}, [4]string{"Test", "Echo", "E1", "5 Gbit/s"})
	expect.Equal(t, "ids", [2]uint16{info.VendorID, info.ProductID}, [2]uint16{0x1209, 0x0001})
	configuration, err := device.Configuration()
	expect.NoError(t, err)
	expect.Equal(t, "configuration as sent", isEcho(configuration), true)

	second, err := libusb.Open(isEcho, "")
	expect.NoError(t, err)
	defer second.Close()
	expect.Error(t, second.Claim(0), "Test Echo", "busy", "other program")

	t.Run("without permission", func(t *testing.T) {
		const nobody = 65534
		runtime.LockOSThread() // the identity is this thread's alone, and ends with it
		expect.NoError(t, syscall.Setfsuid(nobody))
		infos, err := libusb.List(isEcho)
		expect.NoError(t, err)
		expectIs(t, infos[0].Problem, fs.ErrPermission)
		_, err = libusb.Open(isEcho, "")
		expect.Error(t, err, "1209:0001", "70-tristim.rules", "plugdev")
	})
}

func TestTransfers(t *testing.T) {
	simulated, device, _ := plugIn(t)
	read := func(t *testing.T, size int, limit time.Duration, want []byte, wantErr error) {
		t.Helper()
		data := make([]byte, size)
		count, err := device.Bulk(within(t, limit), endpointIn, data)
		expectIs(t, err, wantErr)
		if !bytes.Equal(data[:count], want) {
			t.Errorf("the %d bytes read are not the %d sent", count, len(want))
		}
	}
	const long = 30 * time.Second

	t.Run("round trip after a time-out", func(t *testing.T) {
		read(t, 1024, 50*time.Millisecond, nil, context.DeadlineExceeded)
		count, err := device.Bulk(within(t, long), endpointOut, noise(52))
		expect.NoError(t, err)
		expect.Equal(t, "bytes written", count, 52)
		read(t, 1024, long, noise(52), nil)
	})
	t.Run("more than usbfs holds", func(t *testing.T) {
		frame := noise(17<<20 + 5)
		simulated.messages <- frame
		read(t, 20<<20, long, frame, nil)
	})
	t.Run("a time-out keeps what came", func(t *testing.T) {
		simulated.messages <- noise(3 * packetSize)
		read(t, 8*packetSize, time.Second, noise(3*packetSize), context.DeadlineExceeded)
	})
	t.Run("time-outs racing with messages", func(t *testing.T) {
		const messages = 100
		go func() {
			for i := range messages {
				time.Sleep(time.Duration(i%10) * time.Millisecond)
				simulated.messages <- []byte{byte(i)}
			}
		}()
		data, overall := make([]byte, packetSize), within(t, long)
		for next := 0; next < messages; {
			expect.NoError(t, overall.Err())
			count, err := device.Bulk(within(t, 3*time.Millisecond), endpointIn, data)
			if count == 0 && errors.Is(err, context.DeadlineExceeded) {
				continue
			}
			expect.NoError(t, err)
			if count != 1 || data[0] != byte(next) {
				t.Fatalf("read %v, want [%d]", data[:count], next)
			}
			next++
		}
	})
	t.Run("halt", func(t *testing.T) {
		expect.NoError(t, device.Halt(endpointIn))
		read(t, 1024, long, nil, usb.ErrStall)
		expect.NoError(t, device.ClearHalt(endpointIn))
		simulated.messages <- noise(7)
		read(t, 1024, long, noise(7), nil)
	})
	t.Run("overflow", func(t *testing.T) {
		simulated.messages <- noise(100)
		read(t, 10, long, nil, usb.ErrOverflow)
	})
	t.Run("usbfs memory", func(t *testing.T) {
		const limit = "/sys/module/usbcore/parameters/usbfs_memory_mb"
		expect.NoError(t, os.WriteFile(limit, []byte("1"), 0))
		_, err := device.Bulk(within(t, long), endpointIn, make([]byte, 1<<20))
		expect.NoError(t, os.WriteFile(limit, []byte("16"), 0))
		expect.Error(t, err, limit)
	})
	t.Run("closing ends a read", func(t *testing.T) {
		time.AfterFunc(100*time.Millisecond, func() { _ = device.Close() })
		read(t, 1024, long, nil, fs.ErrClosed)
		expectIs(t, device.Claim(0), fs.ErrClosed)
	})
}

func TestUnplugging(t *testing.T) {
	_, device, unplug := plugIn(t)
	time.AfterFunc(100*time.Millisecond, unplug)
	for range 2 {
		_, err := device.Bulk(within(t, 20*time.Second), endpointIn, make([]byte, 1024))
		expectIs(t, err, devices.ErrDisconnected)
	}
	expectIs(t, device.Halt(endpointIn), devices.ErrDisconnected)
	expectIs(t, device.ClearHalt(endpointIn), devices.ErrDisconnected)
}
