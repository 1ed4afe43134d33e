package simu3v

import (
	"encoding/binary"
	"slices"
	"unicode/utf16"
)

var le = binary.LittleEndian

const (
	controlInterface = 0
	streamInterface  = 1

	commandEndpoint = 0x04
	ackEndpoint     = 0x85
	streamEndpoint  = 0x83
	packetSize      = 1024

	vendorName = "tristim"
	familyName = "Simulated"
	version    = "1.0"
	guid       = "120900000001"
)

// The indexes of the string descriptors.
const (
	vendorString = iota + 1
	modelString
	serialString
	guidString
	familyString
	versionString
)

// DeviceDescriptor returns the USB device descriptor. Its ids, 1209:0001, are those that pid.codes keeps for tests.
func (*Camera) DeviceDescriptor() []byte {
	return []byte{18, 1, 0x00, 0x03, 0xEF, 0x02, 0x01, 9, 0x09, 0x12, 0x01, 0x00, 0x00, 0x01, vendorString, modelString, serialString, 1}
}

// BOSDescriptor returns the binary object store, with the USB 2 extension and SuperSpeed capabilities.
func (*Camera) BOSDescriptor() []byte {
	return []byte{
		5, 0x0F, 22, 0, 2,
		7, 0x10, 2, 0x02, 0, 0, 0,
		10, 0x10, 3, 0, 0x08, 0, 3, 0x0A, 0xFF, 0x07,
	}
}

// StringDescriptor returns a string descriptor, or nil if there is none of that index. Index 0 lists the languages.
func (c *Camera) StringDescriptor(index uint8) []byte {
	if index == 0 {
		return []byte{4, 3, 0x09, 0x04}
	}
	text, ok := map[uint8]string{
		vendorString: vendorName, modelString: c.info.Model, serialString: c.info.Serial,
		guidString: guid, familyString: familyName, versionString: version,
	}[index]
	if !ok {
		return nil
	}
	units := utf16.Encode([]rune(text))
	units = units[:min(len(units), 126)]
	descriptor := []byte{byte(2 + 2*len(units)), 3}
	for _, unit := range units {
		descriptor = le.AppendUint16(descriptor, unit)
	}
	return descriptor
}

// Configuration returns the configuration descriptor with all that follows it.
func (c *Camera) Configuration() ([]byte, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.unplugged {
		return nil, errUnplugged
	}
	association := []byte{8, 0x0B, controlInterface, 2, 0xEF, 0x05, 0, modelString}
	deviceInfo := []byte{
		20, 0x24, 1, 0, 0, 1, 0, 0, 0, 1, 0,
		guidString, vendorString, modelString, familyString, versionString, familyString, serialString, 0, 0x08,
	}
	descriptors := slices.Concat(
		[]byte{9, 2, 0, 0, 2, 1, 0, 0x80, 112}, association,
		[]byte{9, 4, controlInterface, 0, 2, 0xEF, 0x05, 0, 0}, deviceInfo, bulkEndpoint(ackEndpoint), bulkEndpoint(commandEndpoint),
		[]byte{9, 4, streamInterface, 0, 1, 0xEF, 0x05, 2, 0}, bulkEndpoint(streamEndpoint),
	)
	le.PutUint16(descriptors[2:], uint16(len(descriptors)))
	return descriptors, nil
}

// bulkEndpoint returns an endpoint descriptor and its SuperSpeed companion.
func bulkEndpoint(address uint8) []byte {
	return []byte{7, 5, address, 2, packetSize & 0xFF, packetSize >> 8, 0, 6, 0x30, 0, 0, 0, 0}
}
