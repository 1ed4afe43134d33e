package serial

import (
	"fmt"
	"slices"
	"strings"
)

// Info describes a port. All but the name are empty unless it is a USB port on Linux or Windows.
type Info struct {
	Name string `json:"name"`
	// VendorID and ProductID are four hexadecimal digits each.
	VendorID     string `json:"vendor_id,omitempty"`
	ProductID    string `json:"product_id,omitempty"`
	SerialNumber string `json:"serial_number,omitempty"`
}

// List returns the computer's serial ports in order of name. It sends nothing to any of them.
func List() ([]Info, error) {
	ports, err := list()
	if err != nil {
		return nil, fmt.Errorf("listing serial ports: %w", err)
	}
	slices.SortFunc(ports, func(a, b Info) int { return strings.Compare(a.Name, b.Name) })
	return ports, nil
}

// Product returns what a USB port's device calls its maker and itself, or "". It sends nothing to the port.
func Product(port string) string { return product(port) }
