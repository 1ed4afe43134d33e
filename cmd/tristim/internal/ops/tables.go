package ops

import (
	"path/filepath"

	"github.com/tristim/tristim/spectral"
	"github.com/tristim/tristim/spectral/specfile"
)

// Tables is the user's word on how to read an operation's files of spectra. The zero value leaves all to the files.
type Tables struct {
	// Main is for the files that the operation is about, and not for a light or a sensor beside them.
	Main specfile.Options
	// ByFile, whose keys are clean paths, takes the place of Main.
	ByFile map[string]*specfile.Options
}

// Read reads one of the files that the operation is about.
func (t Tables) Read(path string) (*spectral.Set, error) { return t.optionsFor(path).Read(path) }

func (t Tables) optionsFor(path string) specfile.Options {
	if options := t.ByFile[filepath.Clean(path)]; options != nil {
		return *options
	}
	return t.Main
}

func (t Tables) given() bool {
	main := t.Main
	return t.ByFile != nil || main.Sheet != "" || main.Columns != nil || main.Quantity != "" || main.Unit != ""
}

// Beside is for the other files.
func (t Tables) Beside() Tables { return Tables{ByFile: t.ByFile} }
