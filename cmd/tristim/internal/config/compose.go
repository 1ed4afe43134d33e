package config

import (
	"cmp"
	_ "embed"
	"fmt"
	"slices"
	"strings"
	"text/template"

	"github.com/tristim/tristim/capture/sequence"
	"github.com/tristim/tristim/configs"
)

//go:embed compose.tmpl
var composition string

// Choices name a rig's instruments, each as DRIVER or DRIVER:CONNECTION. One that is empty is the plainest of its kind.
type Choices struct {
	Camera, Wheel, Radiometer string
	Filters                   []string
}

// choice is a driver, and what it connects to: a port, a server, a program, a file or a serial number.
type choice struct{ Driver, Connection string }

func parseChoice(role, text string, drivers []string) (choice, error) {
	driver, connection, _ := strings.Cut(text, ":")
	c := choice{Driver: strings.ToLower(driver), Connection: connection}
	switch {
	case !slices.Contains(drivers, c.Driver):
		return c, fmt.Errorf("there is no %s driver %q: use one of %s", role, driver, strings.Join(drivers, ", "))
	case connection != "" && (c.Driver == "manual" || c.Driver == "none"):
		return c, fmt.Errorf("the %s driver %s connects to nothing: leave %q out", role, c.Driver, connection)
	}
	return c, nil
}

// RunsProgram reports whether the choice needs a command. INDI's drivers are told from servers by their names.
func (c choice) RunsProgram() bool {
	isINDIDriver := strings.HasPrefix(c.Connection, "indi_") || strings.ContainsAny(c.Connection, `/\`)
	return c.Driver == "command" || c.Driver == "indi" && isINDIDriver
}

// Compose returns a commented settings file for the choices.
func Compose(choices Choices) ([]byte, error) {
	rig := struct {
		Camera, Wheel, Radiometer choice
		Filters                   []string
	}{Filters: choices.Filters}
	var err error
	if rig.Camera, err = parseChoice("camera", cmp.Or(choices.Camera, "u3v"), CameraDrivers); err != nil {
		return nil, err
	}
	if rig.Wheel, err = parseChoice("wheel", cmp.Or(choices.Wheel, "manual"), WheelDrivers); err != nil {
		return nil, err
	}
	if rig.Radiometer, err = parseChoice("radiometer", cmp.Or(choices.Radiometer, "none"), RadiometerDrivers); err != nil {
		return nil, err
	}
	if len(rig.Filters) == 0 {
		rig.Filters = []string{"R", "G", "B"}
	}
	trial := Default()
	for i, name := range rig.Filters {
		trial.Filters = append(trial.Filters, sequence.Filter{Name: strings.TrimSpace(name), Slot: i + 1})
	}
	if err := trial.check(); err != nil {
		return nil, err
	}

	var text strings.Builder
	layout := template.Must(template.New("").Funcs(template.FuncMap{"quote": quote}).Parse(composition))
	if err := layout.Execute(&text, rig); err != nil {
		return nil, err
	}
	// The rest is the same for every rig.
	example, err := configs.Files.ReadFile("usb3.yaml")
	_, rest, _ := strings.Cut(string(example), "\nshoot:\n")
	return []byte(text.String() + "shoot:\n" + rest), err
}

// quote uses YAML's single quotes, within which a Windows path needs no escapes.
func quote(text string) string { return "'" + strings.ReplaceAll(text, "'", "''") + "'" }
