package gphoto

import (
	"path"
	"strings"
)

// setting is an entry of gphoto2's configuration tree.
type setting struct {
	path, current string
	readOnly      bool
	choices       []string
}

func (s setting) name() string { return path.Base(s.path) }

// choice returns the camera's spelling of a value. A setting that lists no choices, as Sony's ISO, may take any.
func (s setting) choice(value string) (string, bool) {
	if plain(value) == plain(s.current) {
		return s.current, true
	}
	for _, choice := range s.choices {
		if plain(choice) == plain(value) {
			return choice, true
		}
	}
	return value, len(s.choices) == 0
}

// plain reduces the spellings of a value to one: "F/8.0" is "8".
func plain(value string) string {
	value = strings.ReplaceAll(strings.ToLower(strings.TrimSpace(value)), ",", ".")
	return strings.TrimSuffix(strings.TrimLeft(value, "f/"), ".0")
}

type settings []setting

// parseSettings reads the output of --list-all-config, or of --get-config, which has no paths.
func parseSettings(listing string) settings {
	var all settings
	var s setting
	for line := range strings.Lines(listing) {
		line = strings.TrimSpace(line)
		key, value, _ := strings.Cut(line, ":")
		value = strings.TrimSpace(value)
		switch {
		case strings.HasPrefix(line, "/"):
			s.path = line
		case key == "Readonly":
			s.readOnly = value == "1"
		case key == "Current":
			s.current = value
		case key == "Choice":
			_, choice, _ := strings.Cut(value, " ")
			s.choices = append(s.choices, choice)
		case line == "END":
			all, s = append(all, s), setting{}
		}
	}
	return all
}

// find returns the setting with the first of the names that the camera has.
func (all settings) find(names ...string) (setting, bool) {
	for _, name := range names {
		for _, s := range all {
			if s.name() == name {
				return s, true
			}
		}
	}
	return setting{}, false
}

func (all settings) value(name, fallback string) string {
	if s, ok := all.find(name); ok {
		return s.current
	}
	return fallback
}
