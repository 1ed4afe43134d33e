// Package xyzimage reads and writes the XYZ image file.
//
// It is an uncompressed TIFF of three interleaved float32 samples, X, Y and Z. Its ImageDescription holds
// [Metadata] as JSON, with "format": "tristim-xyz". If any pixel is flagged, a second page named "flags" holds
// each pixel's [raster.Flags] in 8 bits, Deflate-compressed.
package xyzimage

import (
	"io"

	"github.com/tristim/tristim/raster"
	"github.com/tristim/tristim/warn"
)

const flagsPageName = "flags"

// Image is a source of X, Y and Z, with the flags of the pixels that are not measurements.
type Image struct {
	raster.Source
	Mask     *raster.Mask // nil flags nothing
	Metadata Metadata
	// Notes are warnings for the user: what was doubtful in developing, or assumed in reading another program's file.
	// Their details are in the Metadata, and are stored with them.
	Notes []string
	// File, if not nil, is what the source reads from.
	File io.Closer
}

// Warn adds warnings to the image's notes and metadata.
func (m *Image) Warn(warnings ...warn.Warning) {
	warn.Record(&m.Notes, &m.Metadata.WarningDetails, warnings...)
}

// AllWarnings returns the image's notes with their details.
func (m *Image) AllWarnings() warn.List { return warn.Merge(m.Notes, m.Metadata.WarningDetails) }

// Close closes the image's file, if it has one.
func (m *Image) Close() error {
	if m.File == nil {
		return nil
	}
	return m.File.Close()
}
