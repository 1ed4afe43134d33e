//go:build !linux && !windows

package serial

import native "go.bug.st/serial"

// list gives names alone: USB details would need cgo here.
func list() ([]Info, error) {
	names, err := native.GetPortsList()
	var ports []Info
	for _, name := range names {
		ports = append(ports, Info{Name: name})
	}
	return ports, err
}

func product(string) string { return "" }
