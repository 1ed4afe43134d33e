// Package libusb reaches real USB devices through libusb-1.0 (1.0.21 or later). The library is loaded when it is first
// needed, so a program that opens no USB device runs without it.
//
// The structures and constants follow the libusb 1.0 API. The package is checked on Linux, against a simulated device
// behind the kernel's virtual host controller. For macOS and Windows it has only been compiled.
package libusb

import (
	"fmt"
	"sync"

	"github.com/ebitengine/purego"
)

// Opaque pointers into libusb.
type (
	contextRef uintptr
	deviceRef  uintptr
	handleRef  uintptr
)

// library holds the functions of libusb. A negative result is an error code.
type library struct {
	getVersion            func() *[3]uint16 // the start of struct libusb_version
	init                  func(*contextRef) code
	exit                  func(contextRef)
	handleEvents          func(contextRef) code
	interruptEventHandler func(contextRef)

	getDeviceList             func(contextRef, **deviceRef) int
	freeDeviceList            func(list *deviceRef, unref int32)
	getBusNumber              func(deviceRef) uint8
	getDeviceAddress          func(deviceRef) uint8
	getDeviceSpeed            func(deviceRef) int32
	getMaxPacketSize          func(device deviceRef, endpoint uint8) int32
	getDeviceDescriptor       func(deviceRef, *deviceDescriptor) code
	getActiveConfigDescriptor func(deviceRef, **configDescriptor) code
	freeConfigDescriptor      func(*configDescriptor)

	open                     func(deviceRef, *handleRef) code
	close                    func(handleRef)
	getStringDescriptorASCII func(handle handleRef, index uint8, text *byte, size int32) int32
	detachKernelDrivers      func(handle handleRef, enable int32) code
	claimInterface           func(handleRef, int32) code
	releaseInterface         func(handleRef, int32) code
	clearHalt                func(handleRef, uint8) code
	controlTransfer          func(handle handleRef, kind, request uint8, value, index uint16, data *byte, size uint16, milliseconds uint32) code

	allocTransfer  func(isochronousPackets int32) *transfer
	freeTransfer   func(*transfer)
	submitTransfer func(*transfer) code
	cancelTransfer func(*transfer) code

	// onCompletion is transferCompleted, as a C function.
	onCompletion uintptr
}

var load = sync.OnceValues(func() (*library, error) { return loadFirst(libraryNames) })

// loadFirst loads the first of the named files that the system can find.
func loadFirst(names []string) (*library, error) {
	var cause error
	for _, name := range names {
		file, err := openLibrary(name)
		if err == nil {
			return bind(file)
		}
		if cause == nil {
			cause = err
		}
	}
	return nil, fmt.Errorf("%w (%w): %s", ErrNotInstalled, cause, installAdvice)
}

func bind(file uintptr) (*library, error) {
	lib := new(library)
	for name, function := range map[string]any{
		"get_version":                   &lib.getVersion,
		"init":                          &lib.init,
		"exit":                          &lib.exit,
		"handle_events":                 &lib.handleEvents,
		"interrupt_event_handler":       &lib.interruptEventHandler,
		"get_device_list":               &lib.getDeviceList,
		"free_device_list":              &lib.freeDeviceList,
		"get_bus_number":                &lib.getBusNumber,
		"get_device_address":            &lib.getDeviceAddress,
		"get_device_speed":              &lib.getDeviceSpeed,
		"get_max_packet_size":           &lib.getMaxPacketSize,
		"get_device_descriptor":         &lib.getDeviceDescriptor,
		"get_active_config_descriptor":  &lib.getActiveConfigDescriptor,
		"free_config_descriptor":        &lib.freeConfigDescriptor,
		"open":                          &lib.open,
		"close":                         &lib.close,
		"get_string_descriptor_ascii":   &lib.getStringDescriptorASCII,
		"set_auto_detach_kernel_driver": &lib.detachKernelDrivers,
		"claim_interface":               &lib.claimInterface,
		"release_interface":             &lib.releaseInterface,
		"clear_halt":                    &lib.clearHalt,
		"control_transfer":              &lib.controlTransfer,
		"alloc_transfer":                &lib.allocTransfer,
		"free_transfer":                 &lib.freeTransfer,
		"submit_transfer":               &lib.submitTransfer,
		"cancel_transfer":               &lib.cancelTransfer,
	} {
		address, err := findSymbol(file, "libusb_"+name)
		if err != nil {
			return nil, fmt.Errorf("%w in version 1.0.21 or later (%w): %s", ErrNotInstalled, err, installAdvice)
		}
		purego.RegisterFunc(function, address)
	}
	lib.onCompletion = purego.NewCallback(transferCompleted)
	return lib, nil
}
