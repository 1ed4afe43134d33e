package libusb

var libraryNames = []string{"libusb-1.0.dll"}

const (
	installAdvice = "put libusb-1.0.dll, from libusb.info, beside the program"
	accessAdvice  = "close other programs that use the device"
	memoryAdvice  = "close other programs that stream over USB"
	driverAdvice  = "bind the WinUSB driver to the device in place of its maker's, for example with Zadig"
)
