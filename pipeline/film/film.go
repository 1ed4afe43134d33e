// Package film turns a scanned colour transparency into XYZ, by the route of Sakamoto and Urabe,
// "Development of XYZ/sRGB-SCID and Color Gamut Compression", equations 1 to 3:
//
//	Di   = -log10 exposure, from the scanned density by the inverse of the film curve
//	Da   = A Di
//	T(λ) = 10^-(Σ Da DD(λ)), where DD are the dyes' spectral densities
//	XYZ  = 100 Σ S T (x̄, ȳ, z̄) / Σ S ȳ, for D65 and the 1931 observer
//
// The film file is described in docs/film.md.
package film

import (
	"fmt"
	"path/filepath"

	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/internal/textfile"
	"github.com/tristim/tristim/internal/yamlfile"
	"github.com/tristim/tristim/warn"
)

const formatVersion = 1

// Film is a checked description of a reversal film, as one scanner sees it.
type Film struct {
	Name string
	// Illustrative says that the data are not those of a real film.
	Illustrative bool
	// Files are the paths of the files of curves that the description names.
	Files []string
	// Warnings are doubts that do not stop the film from being used.
	Warnings       []string
	WarningDetails warn.List

	curves [3]curve                // red, green, blue
	dyes   [3]colorimetry.Spectrum // cyan, magenta, yellow
	matrix colorimetry.Matrix
}

// Matrix returns A, from red, green and blue integral densities to amounts of cyan, magenta and yellow.
func (f *Film) Matrix() colorimetry.Matrix { return f.matrix }

// document is the film file.
type document struct {
	Version      int          `yaml:"version"`
	Name         string       `yaml:"name"`
	Illustrative bool         `yaml:"illustrative"`
	Curve        curveKeys    `yaml:"curve"`
	Dyes         dyeKeys      `yaml:"dyes"`
	Scanner      *scannerKeys `yaml:"scanner"`
	Matrix       [][]float64  `yaml:"matrix"`
}

// Load reads a film file. Its errors name the file.
func Load(path string) (*Film, error) {
	text, err := textfile.Read(path)
	if err != nil {
		return nil, err
	}
	f, err := Parse(text, filepath.Dir(path))
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return f, nil
}

// Parse reads the text of a film file. The files that it names are relative to dir.
func Parse(text, dir string) (*Film, error) {
	var doc document
	err := yamlfile.DecodeVersioned(text, formatVersion, &doc)
	if err != nil {
		return nil, err
	}
	f := &Film{Name: doc.Name, Illustrative: doc.Illustrative}
	if f.curves, err = doc.Curve.curves(); err != nil {
		return nil, fmt.Errorf("curve: %w", err)
	}
	if f.dyes, err = f.readDyes(doc.Dyes, dir); err != nil {
		return nil, fmt.Errorf("dyes: %w", err)
	}
	if f.matrix, err = f.chooseMatrix(doc, dir); err != nil {
		return nil, err
	}
	return f, f.checkGrey()
}
