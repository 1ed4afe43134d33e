package libusb

import (
	"errors"
	"fmt"
	"io/fs"

	"github.com/tristim/tristim/devices"
	"github.com/tristim/tristim/devices/usb"
)

// Reasons why no device can be opened, for use with [errors.Is]. A lack of permission is [fs.ErrPermission].
var (
	ErrNotInstalled = errors.New("libusb-1.0 is not installed")
	ErrNotFound     = errors.New("no such USB device is attached")
)

// code is a result of libusb: an enum libusb_error if negative.
type code int32

const (
	codeIO           code = -1
	codeAccess       code = -3
	codeNoDevice     code = -4
	codeNotFound     code = -5
	codeBusy         code = -6
	codeTimeout      code = -7
	codeOverflow     code = -8
	codePipe         code = -9
	codeNoMemory     code = -11
	codeNotSupported code = -12
)

// err says what went wrong and what to do about it, or is nil for a success.
func (c code) err() error {
	if c >= 0 {
		return nil
	}
	switch c {
	case codeIO:
		return errors.New("input/output error: check the cable, and plug it straight into the computer")
	case codeAccess:
		return fmt.Errorf("%w: %s", fs.ErrPermission, accessAdvice)
	case codeNoDevice:
		return fmt.Errorf("%w: check the cable and the power", devices.ErrDisconnected)
	case codeNotFound:
		return errors.New("the device has no such configuration, interface or endpoint: replug it")
	case codeBusy:
		return errors.New("busy: close the other program that is using the device")
	case codeTimeout:
		return fmt.Errorf("%w: replug the device", devices.ErrNoReply)
	case codeOverflow:
		return usb.ErrOverflow
	case codePipe:
		return usb.ErrStall
	case codeNoMemory:
		return errors.New("the system has no memory left for USB transfers: " + memoryAdvice)
	case codeNotSupported:
		return errors.New("the system does not let libusb drive the device: " + driverAdvice)
	}
	return fmt.Errorf("libusb error %d: set LIBUSB_DEBUG=3 in the environment to see its cause", c)
}
