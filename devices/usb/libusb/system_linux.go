package libusb

var libraryNames = []string{"libusb-1.0.so.0"}

const (
	installAdvice = "install the package libusb-1.0-0 (Debian, Ubuntu), libusb1 (Fedora) or libusb (Arch)"
	accessAdvice  = "copy configs/70-tristim.rules to /etc/udev/rules.d/, join the group plugdev, log in again and replug the device"
	memoryAdvice  = "close other programs that stream over USB, or raise /sys/module/usbcore/parameters/usbfs_memory_mb to 256"
	driverAdvice  = "check that /dev/bus/usb is there; a container must be given it"
)
