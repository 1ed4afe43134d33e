package libusb

import (
	"fmt"
	"strings"
	"unsafe"
)

// Info describes an attached device.
type Info struct {
	Bus, Address        int
	VendorID, ProductID uint16
	// Configuration is the active configuration descriptor with all that follows it.
	Configuration []byte
	// Vendor, Model and Serial are empty if the device cannot be opened.
	Vendor, Model, Serial string
	// Speed is that of the link, such as "5 Gbit/s", or empty if unknown.
	Speed string
	// Problem says why the device cannot be opened, and what to do.
	Problem error
}

// name identifies the device in a message.
func (i Info) name() string {
	name := strings.TrimSpace(i.Vendor + " " + i.Model)
	if name == "" {
		name = fmt.Sprintf("%04x:%04x", i.VendorID, i.ProductID)
	}
	if i.Serial != "" {
		name += fmt.Sprintf(" with serial %q", i.Serial)
	}
	return fmt.Sprintf("USB device %s (bus %d, address %d)", name, i.Bus, i.Address)
}

// speeds names the values of enum libusb_speed.
var speeds = map[int32]string{1: "1.5 Mbit/s", 2: "12 Mbit/s", 3: "480 Mbit/s", 4: "5 Gbit/s", 5: "10 Gbit/s", 6: "20 Gbit/s"}

// List describes the attached devices whose configuration descriptor matches. It opens no others.
func List(match func(configuration []byte) bool) ([]Info, error) {
	bus, err := scan()
	if err != nil {
		return nil, err
	}
	defer bus.close()
	infos, _ := bus.matching(match)
	return infos, nil
}

// Identifiers lists every attached device by its bus, address, vendor and product alone. It opens none.
func Identifiers() ([]Info, error) {
	bus, err := scan()
	if err != nil {
		return nil, err
	}
	defer bus.close()
	var infos []Info
	for _, ref := range unsafe.Slice(bus.list, bus.count) {
		var descriptor deviceDescriptor
		if bus.lib.getDeviceDescriptor(ref, &descriptor).err() == nil {
			infos = append(infos, Info{
				Bus: int(bus.lib.getBusNumber(ref)), Address: int(bus.lib.getDeviceAddress(ref)),
				VendorID: descriptor.vendorID, ProductID: descriptor.productID,
			})
		}
	}
	return infos, nil
}

// Version returns that of the installed libusb.
func Version() (string, error) {
	lib, err := load()
	if err != nil {
		return "", err
	}
	version := lib.getVersion()
	return fmt.Sprintf("%d.%d.%d", version[0], version[1], version[2]), nil
}

// snapshot is a libusb context with the devices that were attached when it began.
type snapshot struct {
	lib     *library
	context contextRef
	list    *deviceRef
	count   int
}

func scan() (*snapshot, error) {
	lib, err := load()
	if err != nil {
		return nil, err
	}
	s := &snapshot{lib: lib}
	if result := lib.init(&s.context); result < 0 {
		return nil, fmt.Errorf("libusb cannot start (error %d): %s", result, driverAdvice)
	}
	if s.count = lib.getDeviceList(s.context, &s.list); s.count < 0 {
		lib.exit(s.context)
		return nil, fmt.Errorf("listing USB devices: %w", code(s.count).err())
	}
	return s, nil
}

func (s *snapshot) close() {
	s.lib.freeDeviceList(s.list, 1)
	s.lib.exit(s.context)
}

// matching returns the descriptions of the devices that match, and the devices in the same order.
// A device without an active configuration matches nothing.
func (s *snapshot) matching(match func([]byte) bool) (infos []Info, refs []deviceRef) {
	for _, ref := range unsafe.Slice(s.list, s.count) {
		if configuration, err := s.lib.configuration(ref); err == nil && match(configuration) {
			infos, refs = append(infos, s.lib.describe(ref, configuration)), append(refs, ref)
		}
	}
	return infos, refs
}

func (lib *library) describe(ref deviceRef, configuration []byte) Info {
	info := Info{
		Bus:           int(lib.getBusNumber(ref)),
		Address:       int(lib.getDeviceAddress(ref)),
		Configuration: configuration,
		Speed:         speeds[lib.getDeviceSpeed(ref)],
	}
	var descriptor deviceDescriptor
	if info.Problem = lib.getDeviceDescriptor(ref, &descriptor).err(); info.Problem != nil {
		return info
	}
	info.VendorID, info.ProductID = descriptor.vendorID, descriptor.productID
	var handle handleRef
	if info.Problem = lib.open(ref, &handle).err(); info.Problem != nil {
		return info
	}
	defer lib.close(handle)
	info.Vendor = lib.text(handle, descriptor.vendor)
	info.Model = lib.text(handle, descriptor.model)
	info.Serial = lib.text(handle, descriptor.serial)
	return info
}

// text reads a string descriptor. It is empty if the device has none at that index.
func (lib *library) text(handle handleRef, index uint8) string {
	var text [256]byte
	length := lib.getStringDescriptorASCII(handle, index, &text[0], int32(len(text)))
	return strings.Trim(string(text[:max(length, 0)]), " \x00")
}
