package station

import (
	"strings"
	"testing"

	"github.com/tristim/tristim/devices/serial"
	"github.com/tristim/tristim/devices/usb/libusb"
	"github.com/tristim/tristim/internal/expect"
)

func TestSuggestions(t *testing.T) {
	products := map[string]string{"/dev/ttyUSB0": "FTDI FT232R USB UART", "/dev/ttyUSB1": "Thorlabs FW102C"}
	var flags []string
	for _, suggestion := range suggest(
		[]AttachedCamera{{Driver: "u3v", Serial: "42"}, {Driver: "gphoto"}},
		[]serial.Info{
			{Name: "/dev/ttyS0"},
			{Name: "/dev/ttyUSB0", VendorID: "0403", ProductID: "6001"},
			{Name: "/dev/ttyUSB1", VendorID: "0403", ProductID: "6001"},
			{Name: "COM3", VendorID: "0C6C", ProductID: "04B2"},
		},
		func(port string) string { return products[port] },
		// A hub, an i1Display, which gives no spectrum, an i1Pro and an FLI wheel.
		[]libusb.Info{
			{VendorID: 0x1d6b, ProductID: 2}, {VendorID: 0x0971, ProductID: 0x2003}, {VendorID: 0x0971, ProductID: 0x2000},
			{VendorID: 0x0f18, ProductID: 7},
		},
	) {
		flags = append(flags, suggestion.Init)
	}
	expect.Equal(t, "flags", strings.Join(flags, " "), "--camera u3v:42 --camera gphoto --wheel fw102c:/dev/ttyUSB1 "+
		"--radiometer jeti:COM3 --radiometer spotread --wheel indi:indi_fli_wheel")
}
