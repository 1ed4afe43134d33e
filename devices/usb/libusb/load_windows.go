package libusb

import "golang.org/x/sys/windows"

// openLibrary looks beside the program and in the system's folder, never in the working folder.
func openLibrary(name string) (uintptr, error) {
	file, err := windows.LoadLibraryEx(name, 0, windows.LOAD_LIBRARY_SEARCH_DEFAULT_DIRS)
	return uintptr(file), err
}

func findSymbol(file uintptr, name string) (uintptr, error) {
	return windows.GetProcAddress(windows.Handle(file), name)
}
