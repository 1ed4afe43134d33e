//go:build linux || darwin

package libusb

import "github.com/ebitengine/purego"

func openLibrary(name string) (uintptr, error) {
	return purego.Dlopen(name, purego.RTLD_NOW|purego.RTLD_LOCAL)
}

func findSymbol(file uintptr, name string) (uintptr, error) { return purego.Dlsym(file, name) }
