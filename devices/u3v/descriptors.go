package u3v

import (
	"encoding/binary"
	"errors"
)

var le = binary.LittleEndian

// pipes are the numbers of a camera's interfaces and the addresses of their endpoints.
type pipes struct {
	controlInterface, streamInterface uint8
	command, ack, stream              uint8
}

// Matches reports whether a raw configuration descriptor is that of a USB3 Vision camera.
func Matches(configuration []byte) bool {
	_, err := findPipes(configuration)
	return err == nil
}

func findPipes(configuration []byte) (pipes, error) {
	const (
		interfaceType, endpointType     = 4, 5
		miscellaneous, vision           = 0xEF, 0x05
		controlProtocol, streamProtocol = 0, 2
		otherProtocol                   = 0xFF
		bulk                            = 2
	)
	var p pipes
	number, protocol := uint8(0), uint8(otherProtocol)
	for rest := configuration; len(rest) > 0; rest = rest[rest[0]:] {
		if rest[0] < 2 || int(rest[0]) > len(rest) {
			return pipes{}, errors.New("its USB descriptors are damaged: plug it in again")
		}
		switch d := rest[:rest[0]]; {
		case d[1] == interfaceType && len(d) >= 9:
			number, protocol = d[2], otherProtocol
			if alternate := d[3]; alternate == 0 && d[5] == miscellaneous && d[6] == vision {
				protocol = d[7]
			}
		case d[1] == endpointType && len(d) >= 7 && d[3]&3 == bulk:
			switch address, in := d[2], d[2]&0x80 != 0; {
			case protocol == controlProtocol && in && p.ack == 0:
				p.controlInterface, p.ack = number, address
			case protocol == controlProtocol && !in && p.command == 0:
				p.command = address
			case protocol == streamProtocol && in && p.stream == 0:
				p.streamInterface, p.stream = number, address
			}
		}
	}
	if p.command == 0 || p.ack == 0 || p.stream == 0 {
		return pipes{}, errors.New("the device lacks the control and stream interfaces of USB3 Vision")
	}
	return p, nil
}
