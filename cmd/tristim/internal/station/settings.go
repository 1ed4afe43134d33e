package station

import (
	"cmp"
	"fmt"
	"path/filepath"
	"strings"
	"time"

	"github.com/tristim/tristim/internal/jsonfile"
)

// InForce is what the next shoot will be taken with.
type InForce struct {
	Settings []Setting `json:"settings"`
	// Darks and Flats are when the stored ones were taken. They are taken anew if the camera or its settings have changed since.
	Darks time.Time `json:"darks_taken,omitzero"`
	Flats time.Time `json:"flats_taken,omitzero"`
	// OldAfter is the age, in days, from which they earn a warning.
	OldAfter float64 `json:"old_after_days"`
}

// Setting is a key of the settings, with its value in words.
type Setting struct {
	Key   string `json:"key"`
	Value string `json:"value"`
}

// InForce lists the settings that bear on a measurement.
func (st *Station) InForce() InForce {
	c := st.Config
	inForce := InForce{Darks: st.takenAt("darks.json"), Flats: st.takenAt("flats.json"), OldAfter: oldCorrections.Hours() / 24}
	add := func(key, value string) {
		if value != "" {
			inForce.Settings = append(inForce.Settings, Setting{Key: key, Value: value})
		}
	}
	var filters, charts []string
	for _, filter := range c.Filters {
		filters = append(filters, fmt.Sprintf("%s (%d)", filter.Name, filter.Slot))
	}
	for _, chart := range c.Charts {
		charts = append(charts, fmt.Sprintf("%s (%s)", chart.Name, chart.Layout))
	}
	add("camera.pixel_format", c.Camera.PixelFormat)
	add("camera.gain", fmt.Sprint(c.Camera.Gain, " dB"))
	add("camera.aperture", c.Camera.Aperture)
	add("camera.iso", c.Camera.ISO)
	add("camera.set", strings.Join(c.Camera.Set, ", "))
	add("filters", strings.Join(filters, ", "))
	add("charts", strings.Join(charts, ", "))
	if c.Shoot.Plate != nil {
		add("shoot.plate", c.Shoot.Plate.String())
	}
	add("shoot.plate_reflectance", filepath.Base(cmp.Or(string(c.Shoot.PlateReflectance), "1")))
	add("shoot.illuminant", c.Shoot.Illuminant)
	add("shoot.average", fmt.Sprint(c.Shoot.Average))
	add("shoot.correction_average", fmt.Sprint(c.Shoot.CorrectionAverage))
	add("shoot.brackets", fmt.Sprint(c.Shoot.Brackets))
	add("shoot.max_exposure", c.Shoot.MaxExposure.String())
	add("shoot.darks", string(c.Shoot.Darks))
	add("shoot.flats", string(c.Shoot.Flats))
	return inForce
}

// takenAt returns the date in the store's list of darks or flats, or zero if there is no list that can be read.
func (st *Station) takenAt(file string) time.Time {
	list, err := jsonfile.Read[struct{ Taken time.Time }](filepath.Join(string(st.store()), file), "list of frames", 1)
	if err != nil {
		return time.Time{}
	}
	return list.Taken
}
