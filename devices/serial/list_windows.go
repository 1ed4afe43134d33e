package serial

import "go.bug.st/serial/enumerator"

func list() ([]Info, error) {
	details, err := enumerator.GetDetailedPortsList()
	var ports []Info
	for _, port := range details {
		ports = append(ports, Info{Name: port.Name, VendorID: port.VID, ProductID: port.PID, SerialNumber: port.SerialNumber})
	}
	return ports, err
}

func product(port string) string {
	details, _ := enumerator.GetDetailedPortsList() // List reports a failure
	for _, other := range details {
		if other.Name == port {
			return other.Product
		}
	}
	return ""
}
