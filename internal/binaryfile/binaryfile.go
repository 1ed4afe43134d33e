// Package binaryfile names the binary formats that users may give in place of one that is read.
package binaryfile

import (
	"bytes"
	"strings"
)

// Format is a kind of file.
type Format struct {
	// Name completes "the file is".
	Name string
	// AsTable and AsImage say how to save such a file's spectra or pictures instead, where it can hold any.
	AsTable, AsImage string
}

var formats = []struct {
	magics []string
	format Format
}{
	{[]string{"MATLAB 5.0", "MATLAB 7."}, Format{
		Name:    "a MATLAB .mat file",
		AsTable: "save it as CSV, with writematrix([wavelengths values], 'file.csv')",
		AsImage: "save it as TIFF, with imwrite(uint16(frame), 'file.tif')",
	}},
	{[]string{"\xd0\xcf\x11\xe0"}, Format{
		Name:    "an old Excel workbook (.xls), a workbook with a password, or a Shimadzu .spc file",
		AsTable: "save it as .xlsx without a password, or as CSV",
	}},
	{[]string{"PK\x03\x04"}, Format{
		Name:    "a ZIP archive, such as an .ods workbook, NumPy's .npz or Ocean's .ProcSpec",
		AsTable: "save it as .xlsx or CSV from the program that wrote it",
	}},
	{[]string{"\x89HDF"}, Format{Name: "an HDF5 file"}},
	{[]string{"\x93NUMPY"}, Format{Name: "a NumPy array", AsTable: "save it as CSV, with numpy.savetxt"}},
	{[]string{"AVS8"}, Format{Name: "an AvaSoft binary file", AsTable: "convert it to ASCII in AvaSoft"}},
	{[]string{"\x1f\x8b"}, Format{Name: "compressed with gzip", AsTable: "unpack it", AsImage: "unpack it"}},
	{[]string{"%PDF-"}, Format{Name: "a PDF document"}},
	{[]string{"\x89PNG"}, Format{Name: "a PNG image"}},
	{[]string{"\xff\xd8\xff"}, Format{Name: "a JPEG image"}},
	{[]string{"II*\x00", "MM\x00*"}, Format{Name: "a TIFF image"}},
}

// Identify names a format from the start of a file, of which 64 bytes are enough.
func Identify(start []byte) (Format, bool) {
	head := string(start[:min(len(start), 64)])
	for _, known := range formats {
		for _, magic := range known.magics {
			if strings.HasPrefix(head, magic) {
				return known.format, true
			}
		}
	}
	if isSPC(start) {
		return Format{Name: "a Galactic SPC file", AsTable: "export it as CSV or JCAMP-DX from the instrument's program"}, true
	}
	return Format{}, false
}

// isSPC goes by the version in the second byte, and by the high bytes of the count of points. Text has no two zeros there.
func isSPC(start []byte) bool {
	const versions = "KLM"
	return len(start) >= 8 && strings.IndexByte(versions, start[1]) >= 0 && bytes.Contains(start[4:8], []byte{0, 0})
}
