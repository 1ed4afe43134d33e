package libusb

import (
	"fmt"
	"strings"

	"github.com/tristim/tristim/devices/usb"
)

// Open opens the device whose configuration descriptor matches and which has that serial number.
// If serial is empty, exactly one device must match.
func Open(match func(configuration []byte) bool, serial string) (usb.Device, error) {
	bus, err := scan()
	if err != nil {
		return nil, err
	}
	infos, refs := bus.matching(match)
	chosen, err := choose(infos, serial)
	if err != nil {
		bus.close()
		return nil, err
	}
	var handle handleRef
	if err := bus.lib.open(refs[chosen], &handle).err(); err != nil {
		bus.close()
		return nil, fmt.Errorf("%s: %w", infos[chosen].name(), err)
	}
	return newDevice(bus, refs[chosen], handle, infos[chosen].name()), nil
}

// choose returns the index of the one device that is meant.
func choose(infos []Info, serial string) (int, error) {
	if len(infos) == 0 {
		return 0, fmt.Errorf("%w: check the cable and the power", ErrNotFound)
	}
	var candidates []int
	var names []string
	for i, info := range infos {
		names = append(names, info.name())
		if serial == "" || info.Serial == serial {
			candidates = append(candidates, i)
		}
	}
	attached := strings.Join(names, "; ")
	if len(candidates) == 1 {
		return candidates[0], nil
	}
	if len(candidates) > 1 {
		return 0, fmt.Errorf("%d devices match: give the serial number of one, or unplug the others. Attached: %s", len(candidates), attached)
	}
	for _, info := range infos {
		if info.Problem != nil {
			return 0, fmt.Errorf("cannot tell whether %s has serial %q: %w", info.name(), serial, info.Problem)
		}
	}
	return 0, fmt.Errorf("serial %q: %w. Attached: %s", serial, ErrNotFound, attached)
}
