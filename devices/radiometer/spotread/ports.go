package spotread

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strconv"
	"strings"

	"github.com/tristim/tristim/devices"
	"github.com/tristim/tristim/devices/internal/child"
	"github.com/tristim/tristim/devices/serial"
	"github.com/tristim/tristim/devices/traffic"
)

// exclusionVariable names the ports that spotread must not probe. To a filter wheel, its probes can be moves.
const exclusionVariable = "ARGYLL_EXCLUDE_SERIAL_SCAN"

// usbFolder is where spotread looks for USB devices on Linux.
var usbFolder = "/dev/bus/usb"

// serialName matches the names of serial ports, on every system.
var serialName = regexp.MustCompile(`^(/dev/(tty|cu\.|rfcomm|serial/)|(?i:COM\d+$))`)

// resolved follows links, such as those in /dev/serial/by-id.
func resolved(port string) string {
	if target, err := filepath.EvalSymlinks(port); err == nil {
		return target
	}
	return port
}

func samePort(a, b string) bool {
	return resolved(a) == resolved(b) || runtime.GOOS == "windows" && strings.EqualFold(a, b)
}

// excludedPorts lists every serial port but the instrument's, by each of its names.
func excludedPorts(options Options) string {
	ports := strings.FieldsFunc(os.Getenv(exclusionVariable), func(r rune) bool { return r == ';' || r == ',' })
	for _, port := range options.OtherPorts {
		ports = append(ports, port, resolved(port))
	}
	listed, _ := serial.List() // the names in /dev make up for a failure
	for _, port := range listed {
		ports = append(ports, port.Name)
	}
	for _, pattern := range []string{"/dev/tty[A-Z.]*", "/dev/cu.*", "/dev/rfcomm*"} {
		names, _ := filepath.Glob(pattern) // the patterns are valid
		ports = append(ports, names...)
	}
	ports = slices.DeleteFunc(ports, func(port string) bool { return port == "" || samePort(port, options.Port) })
	slices.Sort(ports)
	return strings.Join(slices.Compact(ports), ";")
}

// instrument is an entry of spotread's list, such as 1 = '/dev/ttyUSB0 (JETI specbos)'.
type instrument struct {
	number int
	label  string
}

func (i instrument) port() string {
	port, _, _ := strings.Cut(i.label, " (")
	return port
}

var listEntry = regexp.MustCompile(`(?m)^\s*(\d+) = '(.+)'\s*$`)

// findInstrument goes by name, since an excluded port is still listed and numbered.
func findInstrument(ctx context.Context, usage child.Command, options Options) (instrument, error) {
	if buses, _ := os.ReadDir(usbFolder); runtime.GOOS == "linux" && len(buses) == 0 {
		return instrument{}, fmt.Errorf("%w: %s is missing or empty, so spotread would read every device in /dev and hang: "+
			"in a container, pass that folder through", devices.ErrDisconnected, usbFolder)
	}
	output, err := child.Run(ctx, usage, startTime)
	options.Recorder.Record("radiometer", name+" usage", traffic.Received, []byte(output.Stderr))
	if err != nil && !errors.Is(err, devices.ErrRefused) { // The usage ends with status 1.
		return instrument{}, err
	}
	var labels []string
	var matching []instrument
	for _, match := range listEntry.FindAllStringSubmatch(output.Stderr, -1) {
		number, _ := strconv.Atoi(match[1]) // the pattern admits only digits
		entry := instrument{number: number, label: match[2]}
		labels = append(labels, entry.label)
		isNamedUSB := !serialName.MatchString(entry.port()) && strings.Contains(squeezed(entry.label), squeezed(options.Port))
		if isNamedUSB || samePort(entry.port(), options.Port) {
			matching = append(matching, entry)
		}
	}
	switch len(matching) {
	case 0:
		return instrument{}, fmt.Errorf("%w: it finds no such instrument among %q: check the cable, and give a serial instrument's port",
			devices.ErrDisconnected, labels)
	case 1:
		return matching[0], nil
	}
	return instrument{}, fmt.Errorf("it finds several instruments, %q: give part of one's name as the port", labels)
}

func squeezed(text string) string { return strings.ToLower(strings.ReplaceAll(text, " ", "")) }
