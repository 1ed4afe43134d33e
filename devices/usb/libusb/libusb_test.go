package libusb

import (
	"errors"
	"io/fs"
	"testing"

	"github.com/tristim/tristim/internal/expect"
)

func TestMissingLibrarySaysWhatToInstall(t *testing.T) {
	_, err := loadFirst([]string{"libusb-that-is-absent"})
	expect.Equal(t, "is ErrNotInstalled", errors.Is(err, ErrNotInstalled), true)
	expect.Error(t, err, installAdvice)
}

func TestChoose(t *testing.T) {
	a, b := Info{Model: "Mono", Serial: "A"}, Info{Model: "Mono", Serial: "B"}
	locked := Info{VendorID: 0x1209, ProductID: 1, Problem: codeAccess.err()}

	for serial, infos := range map[string][]Info{"": {b}, "B": {locked, a, b}} {
		chosen, err := choose(infos, serial)
		expect.NoError(t, err)
		expect.Equal(t, "serial chosen", infos[chosen].Serial, "B")
	}

	_, err := choose(nil, "")
	expect.Equal(t, "none is ErrNotFound", errors.Is(err, ErrNotFound), true)
	_, err = choose([]Info{a, b}, "")
	expect.Error(t, err, "2 devices", `"A"`, `"B"`)
	_, err = choose([]Info{a}, "C")
	expect.Error(t, err, `"C"`, `"A"`, ErrNotFound.Error())
	_, err = choose([]Info{a, locked}, "C")
	expect.Error(t, err, "1209:0001", fs.ErrPermission.Error(), accessAdvice)
}

func TestCancelledTransferMayBeWhole(t *testing.T) {
	for received, want := range map[int32]bool{0: false, 52: true, 1024: false, 1030: true, 4096: true} {
		cancelled := transfer{length: 4096, actualLength: received}
		if got := cancelled.endedOnTheWire(1024); got != want {
			t.Errorf("with %d of 4096 bytes, ended = %v, want %v", received, got, want)
		}
	}
}

func TestAKernelDriverIsDetachedBeforeAClaim(t *testing.T) {
	held := true
	d := &device{lib: &library{
		detachKernelDrivers: func(_ handleRef, enable int32) code {
			held = enable == 0
			return 0
		},
		claimInterface: func(handleRef, int32) code {
			if held {
				return codeBusy
			}
			return 0
		},
	}}
	expect.NoError(t, d.Claim(0))
}
