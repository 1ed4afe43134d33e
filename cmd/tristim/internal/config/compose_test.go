package config

import (
	"strings"
	"testing"

	"github.com/tristim/tristim/internal/expect"
)

func compose(t *testing.T, choices Choices) *Config {
	t.Helper()
	text, err := Compose(choices)
	expect.NoError(t, err)
	c, err := load(t, string(text), nil)
	expect.NoError(t, err)
	expect.Equal(t, "charts", len(c.Charts), 1)
	return c
}

func TestSettingsAreComposedForEveryDriver(t *testing.T) {
	const awkward = `C:\my "lab's": #1/é`
	connections := func(c *Config) string {
		return strings.Join([]string{
			c.Camera.Serial, c.Camera.Port, c.Wheel.Port, c.Radiometer.Port,
			strings.Join(c.Camera.Command, " "), strings.Join(c.Wheel.Command, " "), strings.Join(c.Radiometer.Command, " "),
		}, "|")
	}
	for _, role := range []struct {
		drivers []string
		choose  func(string) Choices
		chosen  func(*Config) string
	}{
		{CameraDrivers, func(s string) Choices { return Choices{Camera: s} }, func(c *Config) string { return c.Camera.Driver }},
		{WheelDrivers, func(s string) Choices { return Choices{Wheel: s} }, func(c *Config) string { return c.Wheel.Driver }},
		{RadiometerDrivers, func(s string) Choices { return Choices{Radiometer: s} }, func(c *Config) string { return c.Radiometer.Driver }},
	} {
		for _, driver := range role.drivers {
			c := compose(t, role.choose(strings.ToUpper(driver)))
			expect.Equal(t, "driver", role.chosen(c), driver)
			if driver != "manual" && driver != "none" && driver != "file" {
				expect.Contains(t, connections(compose(t, role.choose(driver+":"+awkward))), awkward)
			}
		}
	}
	c := compose(t, Choices{Camera: "indi:lab-pc:7625", Wheel: "indi:indi_optec_wheel", Filters: []string{"no", "450", "a: b"}})
	expect.Equal(t, "connections", connections(c), "|lab-pc:7625||||indi_optec_wheel|")
	expect.Equal(t, "filters", c.Filters[0].Name+c.Filters[1].Name+c.Filters[2].Name, "no450a: b")

	_, err := Compose(Choices{Wheel: "fw103"})
	expect.Error(t, err, "fw103", "fw102c, lambda")
	_, err = Compose(Choices{Filters: []string{"R", "r"}})
	expect.Error(t, err, "repeats")
}
