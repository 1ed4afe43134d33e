// Package specfile reads and writes files of spectra and chart references.
//
// It reads delimited tables, workbooks, instrument exports, CGATS, CxF3, IES TM-27 and JCAMP-DX, and tells them apart by content.
// What is ambiguous or damaged is refused with the file, line and cause. See docs/spectra-files.md.
package specfile

// Each format's reader describes what the file holds as a list of series, and does no more. Choosing among them (series.go),
// putting the wavelengths in order (wavelength.go) and converting units (convert.go) are the same for all formats.

import (
	"fmt"
	"strings"

	"github.com/tristim/tristim/internal/textfile"
	"github.com/tristim/tristim/spectral"
)

// The limits of one file.
const (
	MaxSamples     = 1_000_000
	MaxWavelengths = 100_000
)

// Read returns the samples of a file. Wavelengths ascend, and the samples share one slice of them.
// Declared units are converted; undeclared numbers are returned as they stand.
func Read(path string) (*spectral.Set, error) { return Options{}.Read(path) }

// Parse is Read for contents in memory. The name serves only in errors.
func Parse(name string, data []byte) (*spectral.Set, error) { return Options{}.Parse(name, data) }

// Read is [Read] with the user's word on what the file holds.
func (o Options) Read(path string) (*spectral.Set, error) {
	data, err := textfile.ReadBytes(path)
	if err != nil {
		return nil, err
	}
	return o.Parse(path, data)
}

// Parse is [Parse] with the user's word on what the file holds.
func (o Options) Parse(name string, data []byte) (*spectral.Set, error) {
	if len(data) > textfile.MaxBytes {
		return nil, fmt.Errorf("%s is over the limit of %d bytes; split it", name, textfile.MaxBytes)
	}
	r, err := o.newReading()
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	set, err := r.parse(data)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	set.Notes = r.notes
	return set, nil
}

func (r *reading) parse(data []byte) (*spectral.Set, error) {
	if isWorkbook(data) {
		return r.parseWorkbook(data)
	}
	text, padded, err := textfile.DecodePadded(data)
	if err != nil {
		return nil, err
	}
	if r.Sheet != "" {
		return nil, fmt.Errorf("the sheet %q is named, but the file is not a workbook", r.Sheet)
	}
	if padded {
		r.note("NUL bytes were dropped as padding")
	}
	if isXML(text) {
		return r.parseXML(text)
	}
	records, err := splitRecords(text)
	switch {
	case err != nil:
		return nil, err
	case len(records) == 0:
		return nil, errorAt(1, "the file is empty; export it again")
	case isJCAMP(records):
		return r.parseJCAMP(records)
	case isCGATS(records):
		return r.parseCGATS(records)
	}
	return r.delimitedTable(records, strings.HasSuffix(text, "\n")).read()
}

func errorAt(line int, format string, args ...any) error {
	return fmt.Errorf("line %d: %w", line, fmt.Errorf(format, args...))
}
