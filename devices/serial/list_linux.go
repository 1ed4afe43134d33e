package serial

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
)

// list reads sysfs, because the library's own listing opens ports to see whether they are real.
func list() ([]Info, error) {
	return listClass("/sys/class/tty")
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
		// The USB device is the parent of a modem's interface, and the grandparent of an adapter's port.
		for _, usb := range []string{filepath.Dir(device), filepath.Dir(filepath.Dir(device))} {
			if vendor := attribute(usb, "idVendor"); vendor != "" {
				info.VendorID, info.ProductID, info.SerialNumber = vendor, attribute(usb, "idProduct"), attribute(usb, "serial")
				break
			}
		}
		ports = append(ports, info)
	}
	return ports, nil
}

// attribute returns a sysfs attribute, or "" if there is none.
func attribute(folder, name string) string {
	text, _ := os.ReadFile(filepath.Join(folder, name))
	return strings.TrimSpace(string(text))
}
