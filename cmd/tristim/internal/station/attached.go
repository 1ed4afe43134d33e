package station

import (
	"context"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/tristim/tristim/devices/gphoto"
	"github.com/tristim/tristim/devices/serial"
	"github.com/tristim/tristim/devices/u3v"
	"github.com/tristim/tristim/devices/usb/libusb"
)

// Attached is what is plugged in.
type Attached struct {
	Cameras     []AttachedCamera `json:"cameras"`
	Ports       []serial.Info    `json:"ports"`
	Suggestions []Suggestion     `json:"suggestions"`
	// Notes say what could not be looked for, and what to do about it.
	Notes []string `json:"notes"`
}

// AttachedCamera is a camera that a driver could serve.
type AttachedCamera struct {
	Driver  string `json:"driver"`
	Model   string `json:"model"`
	Serial  string `json:"serial,omitempty"`
	Port    string `json:"port,omitempty"`
	Problem string `json:"problem,omitempty"`
}

// ListAttached looks for cameras and serial ports, and suggests drivers. It sends nothing to the ports.
func ListAttached(ctx context.Context) *Attached {
	a := &Attached{Cameras: []AttachedCamera{}, Ports: []serial.Info{}, Notes: []string{}}
	note := func(err error) {
		if err != nil {
			a.Notes = append(a.Notes, err.Error())
		}
	}
	vision, err := libusb.List(u3v.Matches)
	note(err)
	for _, info := range vision {
		camera := AttachedCamera{Driver: "u3v", Model: info.Vendor + " " + info.Model, Serial: info.Serial, Port: usbPlace(info)}
		if info.Problem != nil {
			camera.Problem = info.Problem.Error()
		}
		a.Cameras = append(a.Cameras, camera)
	}
	stills, err := gphoto.List(ctx)
	note(err)
	for _, info := range stills {
		a.Cameras = append(a.Cameras, AttachedCamera{Driver: "gphoto", Model: info.Model, Port: info.Port})
	}
	ports, err := serial.List()
	note(err)
	a.Ports = append(a.Ports, ports...)
	onBus, _ := libusb.Identifiers() // a fault of libusb is noted above
	a.Suggestions = suggest(a.Cameras, a.Ports, serial.Product, onBus)
	return a
}

// Suggestion is a driver that may serve an attached device.
type Suggestion struct {
	Role   string `json:"role"`
	Driver string `json:"driver"`
	// Instrument is what the device seems to be, and Where its serial port or its place on the bus.
	Instrument string `json:"instrument"`
	Where      string `json:"where"`
	// Init is the flag of tristim init that chooses it.
	Init string `json:"init"`
}

// recognition tells a kind of instrument by its USB identifiers, "vendor:product" or "vendor:", or by the name that it gives itself.
type recognition struct {
	identifiers []string
	name        *regexp.Regexp
	role        string
	driver      string
	instrument  string
	// program is the INDI driver.
	program string
}

// The identifiers are from the usb.ids list and ArgyllCMS's udev rules. Many instruments have a common serial adapter's,
// and can be told only by name.
var (
	serialInstruments = []recognition{
		{identifiers: []string{"0c6c:"}, name: regexp.MustCompile(`(?i)\bjeti|specbos|spectraval|spectrocal`),
			role: "radiometer", driver: "jeti", instrument: "JETI spectroradiometer"},
		{identifiers: []string{"132b:"}, name: regexp.MustCompile(`(?i)\bcs-?2000`),
			role: "radiometer", driver: "cs2000", instrument: "Konica Minolta, perhaps a CS-2000"},
		{name: regexp.MustCompile(`(?i)\bpr-?6(55|70)`),
			role: "radiometer", driver: "pr655", instrument: "Photo Research PR-655 or PR-670"},
		{name: regexp.MustCompile(`(?i)\bfw(102|212)c`), role: "wheel", driver: "fw102c", instrument: "Thorlabs filter wheel"},
		{name: regexp.MustCompile(`(?i)\bifw`), role: "wheel", driver: "ifw", instrument: "Optec IFW"},
		{name: regexp.MustCompile(`(?i)\blambda.?10`), role: "wheel", driver: "lambda", instrument: "Sutter Lambda"},
	}
	usbInstruments = []recognition{
		{identifiers: []string{"0971:2000", "0765:6009"}, role: "radiometer", driver: "spotread", instrument: "X-Rite i1Pro"},
		{identifiers: []string{"0971:2007", "0765:6008"},
			role: "radiometer", driver: "spotread", instrument: "X-Rite ColorMunki or i1Studio"},
		{identifiers: []string{"2457:4000"}, role: "radiometer", driver: "spotread", instrument: "Image Engineering EX1"},
		{identifiers: []string{"0f18:0007", "0f18:000b"},
			role: "wheel", driver: "indi", instrument: "FLI wheel", program: "indi_fli_wheel"},
		{identifiers: []string{"0f18:"}, role: "camera", driver: "indi", instrument: "FLI, perhaps a camera", program: "indi_fli_ccd"},
		{identifiers: []string{"125c:"},
			role: "camera", driver: "indi", instrument: "Apogee, perhaps a camera", program: "indi_apogee_ccd"},
		{identifiers: []string{"1278:"},
			role: "camera", driver: "indi", instrument: "Starlight Xpress, perhaps a camera", program: "indi_sx_ccd"},
		{identifiers: []string{"03c3:"}, role: "camera", driver: "indi", instrument: "ZWO, perhaps a camera", program: "indi_asi_ccd"},
	}
)

func recognise(known []recognition, identifiers, name string) (recognition, bool) {
	for _, r := range known {
		matches := func(prefix string) bool { return strings.HasPrefix(strings.ToLower(identifiers), prefix) }
		if slices.ContainsFunc(r.identifiers, matches) || r.name != nil && r.name.MatchString(name) {
			return r, true
		}
	}
	return recognition{}, false
}

func (r recognition) suggest(where, connection string) Suggestion {
	flag := strings.TrimSuffix(fmt.Sprintf("--%s %s:%s", r.role, r.driver, connection), ":")
	return Suggestion{Role: r.role, Driver: r.driver, Instrument: r.instrument, Where: where, Init: flag}
}

func suggest(cameras []AttachedCamera, ports []serial.Info, product func(port string) string, onBus []libusb.Info) []Suggestion {
	suggestions := []Suggestion{}
	for _, camera := range cameras {
		r := recognition{role: "camera", driver: camera.Driver, instrument: camera.Model}
		suggestions = append(suggestions, r.suggest(camera.Port, camera.Serial))
	}
	for _, port := range ports {
		if r, ok := recognise(serialInstruments, port.VendorID+":"+port.ProductID, product(port.Name)); ok {
			suggestions = append(suggestions, r.suggest(port.Name, port.Name))
		}
	}
	for _, device := range onBus {
		if r, ok := recognise(usbInstruments, fmt.Sprintf("%04x:%04x", device.VendorID, device.ProductID), ""); ok {
			suggestions = append(suggestions, r.suggest(usbPlace(device), r.program))
		}
	}
	return suggestions
}

func usbPlace(device libusb.Info) string {
	return fmt.Sprintf("usb:%03d,%03d", device.Bus, device.Address)
}
