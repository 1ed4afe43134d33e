package libusb

import (
	"structs"
	"unsafe"
)

// deviceDescriptor is struct libusb_device_descriptor.
type deviceDescriptor struct {
	_                     structs.HostLayout
	_                     [8]byte
	vendorID, productID   uint16
	_                     uint16
	vendor, model, serial uint8 // indexes of strings
	_                     uint8
}

// In the next three, libusb keeps the standard fields in the order of the wire, and in extra whatever followed them.

// configDescriptor is struct libusb_config_descriptor.
type configDescriptor struct {
	_                                              structs.HostLayout
	length, kind                                   uint8
	totalLength                                    uint16
	interfaceCount, value, name, attributes, power uint8
	interfaces                                     *interfaceSettings
	extra                                          *byte
	extraLength                                    int32
}

// interfaceDescriptor is struct libusb_interface_descriptor.
type interfaceDescriptor struct {
	_                                            structs.HostLayout
	length, kind, number, setting, endpointCount uint8
	class, subclass, protocol, name              uint8
	endpoints                                    *endpointDescriptor
	extra                                        *byte
	extraLength                                  int32
}

// endpointDescriptor is struct libusb_endpoint_descriptor.
type endpointDescriptor struct {
	_                                 structs.HostLayout
	length, kind, address, attributes uint8
	maxPacketSize                     uint16
	interval, refresh, synchAddress   uint8
	extra                             *byte
	extraLength                       int32
}

// interfaceSettings is struct libusb_interface.
type interfaceSettings struct {
	_        structs.HostLayout
	settings *interfaceDescriptor
	count    int32
}

// configuration returns the active configuration in its wire form. Asking the device for it would need permission to
// open it, so it is put together again from the copy that libusb has parsed.
func (lib *library) configuration(device deviceRef) ([]byte, error) {
	var parsed *configDescriptor
	if err := lib.getActiveConfigDescriptor(device, &parsed).err(); err != nil {
		return nil, err
	}
	defer lib.freeConfigDescriptor(parsed)
	return parsed.wireForm(), nil
}

func (c *configDescriptor) wireForm() []byte {
	wire := appendDescriptor(nil, c.extra, c.extraLength,
		c.length, c.kind, byte(c.totalLength), byte(c.totalLength>>8), c.interfaceCount, c.value, c.name, c.attributes, c.power)
	for _, iface := range unsafe.Slice(c.interfaces, c.interfaceCount) {
		for _, s := range unsafe.Slice(iface.settings, iface.count) {
			wire = appendDescriptor(wire, s.extra, s.extraLength,
				s.length, s.kind, s.number, s.setting, s.endpointCount, s.class, s.subclass, s.protocol, s.name)
			for _, e := range unsafe.Slice(s.endpoints, s.endpointCount) {
				wire = appendDescriptor(wire, e.extra, e.extraLength,
					e.length, e.kind, e.address, e.attributes, byte(e.maxPacketSize), byte(e.maxPacketSize>>8), e.interval, e.refresh, e.synchAddress)
			}
		}
	}
	return wire
}

// appendDescriptor appends the fields, cut or padded to the length that the first of them states, and then the extra bytes.
func appendDescriptor(wire []byte, extra *byte, extraLength int32, fields ...byte) []byte {
	descriptor := make([]byte, fields[0])
	copy(descriptor, fields)
	return append(append(wire, descriptor...), unsafe.Slice(extra, extraLength)...)
}
