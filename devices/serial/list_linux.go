package serial

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
)

const ttyClass = "/sys/class/tty"

// list reads sysfs, because the library's own listing opens ports to see whether they are real.
func list() ([]Info, error) {
	return listClass(ttyClass)
}

func listClass(class string) ([]Info, error) {
	entries, err := os.ReadDir(class)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	var ports []Info
	for _, entry := range entries {
		folder := filepath.Join(class, entry.Name())
		device, err := filepath.EvalSymlinks(filepath.Join(folder, "device"))
		// Consoles have no device, and a UART of type 0 is a placeholder.
		if err != nil || attribute(folder, "type") == "0" {
			continue
		}
		info := Info{Name: "/dev/" + entry.Name()}
		if usb, ok := usbDevice(device); ok {
			info.VendorID = attribute(usb, "idVendor")
			info.ProductID = attribute(usb, "idProduct")
			info.SerialNumber = attribute(usb, "serial")
		}
		ports = append(ports, info)
	}
	return ports, nil
}

// usbDevice returns the folder of a port's USB device: the parent of a modem's interface, or the grandparent of an adapter's port.
func usbDevice(device string) (string, bool) {
	for _, usb := range []string{filepath.Dir(device), filepath.Dir(filepath.Dir(device))} {
		if attribute(usb, "idVendor") != "" {
			return usb, true
		}
	}
	return "", false
}

func product(port string) string { return productIn(ttyClass, port) }

func productIn(class, port string) string {
	device, err := filepath.EvalSymlinks(filepath.Join(class, filepath.Base(port), "device"))
	if err != nil {
		return ""
	}
	usb, ok := usbDevice(device)
	if !ok {
		return ""
	}
	return strings.TrimSpace(attribute(usb, "manufacturer") + " " + attribute(usb, "product"))
}

// attribute returns a sysfs attribute, or "" if there is none.
func attribute(folder, name string) string {
	text, _ := os.ReadFile(filepath.Join(folder, name))
	return strings.TrimSpace(string(text))
}
