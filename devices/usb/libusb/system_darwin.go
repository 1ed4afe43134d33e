package libusb

// The loader does not search the folders of Homebrew and MacPorts by itself.
var libraryNames = []string{
	"/opt/homebrew/lib/libusb-1.0.0.dylib",
	"/usr/local/lib/libusb-1.0.0.dylib",
	"/opt/local/lib/libusb-1.0.0.dylib",
	"libusb-1.0.0.dylib",
}

const (
	installAdvice = "run `brew install libusb`"
	accessAdvice  = "close other programs that use the device, and allow the accessory in Privacy & Security"
	memoryAdvice  = "close other programs that stream over USB"
	driverAdvice  = "replug the device"
)
