package usbip

import (
	"context"
	"fmt"
	"os"
	"sync"
	"syscall"
	"time"
)

const (
	attachFile = "/sys/devices/platform/vhci_hcd.0/attach"
	// The first SuperSpeed port of Debian's vhci-hcd, and the name that a device there gets if there is no other controller.
	superSpeedPort = 15
	sysfsDevice    = "/sys/bus/usb/devices/2-1"
	deviceID       = 1<<16 | 2
	superSpeed     = 5
)

// Attach plugs a device into the virtual host controller and waits until the kernel has configured it.
// It is meant for root in a guest with no other USB controller, and takes one device at a time.
// The function that it returns pulls the plug, as does the end of the process.
func Attach(ctx context.Context, device Device) (unplug func(), err error) {
	if err := waitFor(ctx, func() bool { return !exists(sysfsDevice) }); err != nil {
		return nil, fmt.Errorf("another device is still attached: %w", err)
	}
	host, err := connect()
	if err != nil {
		return nil, fmt.Errorf("attaching to vhci-hcd: %w", err)
	}
	served := make(chan error, 1)
	go func() { served <- serve(host, device) }()
	stop := sync.OnceValue(func() error {
		_ = host.Close()
		return <-served
	})
	if err := waitFor(ctx, func() bool { return exists(sysfsDevice+"/driver") && exists(sysfsDevice+"/2-1:1.0") }); err != nil {
		return nil, fmt.Errorf("the kernel did not configure the device: %w (server: %w)", err, stop())
	}
	return func() { _ = stop() }, nil
}

// connect hands one end of a socket pair to the kernel and returns the other.
func connect() (*os.File, error) {
	ends, err := syscall.Socketpair(syscall.AF_UNIX, syscall.SOCK_STREAM|syscall.SOCK_CLOEXEC, 0)
	if err != nil {
		return nil, err
	}
	defer func() { _ = syscall.Close(ends[1]) }() // the kernel keeps its own reference
	// Only a non-blocking file can be closed while it is being read.
	err = syscall.SetNonblock(ends[0], true)
	if err == nil {
		err = os.WriteFile(attachFile, fmt.Appendf(nil, "%d %d %d %d", superSpeedPort, ends[1], deviceID, superSpeed), 0)
	}
	if err != nil {
		_ = syscall.Close(ends[0])
		return nil, err
	}
	return os.NewFile(uintptr(ends[0]), "usbip"), nil
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

func waitFor(ctx context.Context, condition func() bool) error {
	for !condition() {
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-time.After(20 * time.Millisecond):
		}
	}
	return nil
}
