// Package encoding writes XYZ images in the formats that other programs read, and reads such files back as XYZ.
//
// The scene formats (exr, tiff, npy, csv) keep the image's own white. The D65 formats hold integers, and adapt the
// image's white to D65 with Y = 100. SHIPP and SCID are the standard image sets described by Sakamoto and others.
// Their RGB matrix is derived here from the primaries of ITU-R BT.709, since the printed ones have misprints.
package encoding

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/raster"
)

// The extensions that stand for each kind of file.
const (
	tiffFile = ".tif"
	pngFile  = ".png"
	exrFile  = ".exr"
	npyFile  = ".npy"
	csvFile  = ".csv"
)

// Format is a kind of file that an image can be written as.
type Format struct {
	Name        string `json:"name"`
	Description string `json:"description"`
	// Extension is the usual one, with its dot.
	Extension string `json:"extension"`
}

// Formats lists the formats.
func Formats() []Format {
	return []Format{
		{Name: "tiff", Description: "Float XYZ, xyY or Lab in a TIFF", Extension: tiffFile},
		{Name: "exr", Description: "Scene-referred XYZ in OpenEXR", Extension: exrFile},
		{Name: "npy", Description: "Float XYZ, xyY or Lab as a NumPy array", Extension: npyFile},
		{Name: "csv", Description: "XYZ, xyY or Lab of pixels, or of a grid of means", Extension: csvFile},
		{Name: "shipp-xyz", Description: "SHIPP: 600 x XYZ in 16 bits", Extension: tiffFile},
		{Name: "shipp-lab", Description: "SHIPP: 8-bit CIELAB", Extension: tiffFile},
		{Name: "shipp-rgb", Description: "SHIPP: 8-bit BT.709 calibrated RGB", Extension: tiffFile},
		{Name: "scid-xyz", Description: "SCID: 65535 x XYZ over the D65 white", Extension: tiffFile},
		{Name: "scid-rgb", Description: "SCID: 8-bit BT.709 RGB", Extension: tiffFile},
		{Name: "scrgb", Description: "16-bit scRGB, from -0.5 to 7.5", Extension: tiffFile},
		{Name: "srgb", Description: "8-bit sRGB for display, as PNG or TIFF", Extension: pngFile},
	}
}

// Find returns the format of a name, in any letter case.
func Find(name string) (Format, error) {
	var names []string
	for _, format := range Formats() {
		if strings.EqualFold(format.Name, name) {
			return format, nil
		}
		names = append(names, format.Name)
	}
	return Format{}, fmt.Errorf("unknown format %q: use %s", name, strings.Join(names, ", "))
}

// IsD65 reports whether the format adapts colours to D65 and stores them as integers.
func (f Format) IsD65() bool { return codecs[f.Name].bits > 0 }

// container returns the kind of file to write at path. An extension that promises another kind is refused.
func (f Format) container(path string) (string, error) {
	extension := strings.ToLower(filepath.Ext(path))
	if extension == ".tiff" {
		extension = tiffFile
	}
	if extension == f.Extension || f.Name == "srgb" && extension == tiffFile {
		return extension, nil
	}
	if slices.Contains([]string{tiffFile, pngFile, exrFile, npyFile, csvFile, ".jpg", ".jpeg"}, extension) {
		return "", fmt.Errorf("%s is not written as a %s file: end the name of %s in %s", f.Name, extension, path, f.Extension)
	}
	return f.Extension, nil
}

// Space is what the samples of tiff, npy and csv are.
type Space string

// The spaces. Lab is taken against the image's own white.
const (
	XYZ Space = "xyz"
	XYY Space = "xyy"
	Lab Space = "lab"
)

// ParseSpace returns the space of a name, in any letter case.
func ParseSpace(name string) (Space, error) {
	if space := Space(strings.ToLower(name)); space == XYZ || space == XYY || space == Lab {
		return space, nil
	}
	return "", fmt.Errorf("unknown space %q: use xyz, xyy or lab", name)
}

// Options are the choices within a format. The zero value suits every format.
type Options struct {
	// Space is for tiff, npy and csv. The default is XYZ.
	Space Space
	// Half has exr store 16-bit floats.
	Half bool
	// Adaptation is for the D65 formats. The default is Bradford.
	Adaptation colorimetry.Adaptation
	// Region limits csv to a part of the image.
	Region *raster.Region
	// Grid has csv hold the means of so many rows and columns of cells, in place of pixels.
	Grid [2]int
}

// Check refuses a file name or an option that does not suit the format.
func (f Format) Check(path string, o Options) error {
	switch {
	case o.Half && f.Name != "exr":
		return errors.New("half floats are for exr alone")
	case (o.Region != nil || o.Grid != [2]int{}) && f.Name != "csv":
		return errors.New("a region or a grid is for csv alone")
	case o.Grid != [2]int{} && min(o.Grid[0], o.Grid[1]) < 1:
		return errors.New("a grid needs at least one row and one column")
	case o.Space != "" && (f.IsD65() || f.Name == "exr" && o.Space != XYZ):
		return errors.New("a choice of space is for tiff, npy and csv alone")
	case !slices.Contains([]Space{"", XYZ, XYY, Lab}, o.Space):
		return fmt.Errorf("unknown space %q: use xyz, xyy or lab", o.Space)
	}
	if _, err := colorimetry.ParseAdaptation(string(cmp.Or(o.Adaptation, colorimetry.Bradford))); err != nil {
		return err
	}
	_, err := f.container(path)
	return err
}

// NeedsWhite reports whether an image's white must be known to write it in this format.
func (f Format) NeedsWhite(o Options) bool { return f.IsD65() || o.Space == Lab }
