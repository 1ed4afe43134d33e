// Package specfile reads and writes files of spectra and chart references.
//
// It reads delimited tables, instrument exports, CGATS, CxF3, IES TM-27 and JCAMP-DX, and tells them apart by content.
// What is ambiguous or damaged is refused with the file, line and cause. See docs/spectra-files.md.
package specfile

import (
	"fmt"
	"strconv"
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
func Read(path string) (*spectral.Set, error) {
	text, err := textfile.Read(path)
	if err != nil {
		return nil, err
	}
	return parseNamed(path, text)
}

// Parse is Read for contents in memory. The name serves only in errors.
func Parse(name string, data []byte) (*spectral.Set, error) {
	if len(data) > textfile.MaxBytes {
		return nil, fmt.Errorf("%s is over the limit of %d bytes; split it", name, textfile.MaxBytes)
	}
	text, err := textfile.Decode(data)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return parseNamed(name, text)
}

func parseNamed(name, text string) (*spectral.Set, error) {
	set, err := parseByContent(text)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return set, nil
}

func parseByContent(text string) (*spectral.Set, error) {
	if isXML(text) {
		return parseXML(text)
	}
	records, err := splitRecords(text)
	switch {
	case err != nil:
		return nil, err
	case len(records) == 0:
		return nil, errorAt(1, "the file is empty; export it again")
	case isJCAMP(records):
		return parseJCAMP(records)
	case isCGATS(records):
		return parseCGATS(records)
	}
	set, err := parseTable(records, strings.HasSuffix(text, "\n"))
	if err == nil && len(set.Samples) == 1 && len(set.Samples[0].Values) > 0 {
		set.Luminance = statedLuminance(records)
	}
	return set, err
}

func errorAt(line int, format string, args ...any) error {
	return fmt.Errorf("line %d: %w", line, fmt.Errorf(format, args...))
}

// nameSamples numbers the unnamed samples by position and refuses a name that occurs twice.
// lineOf gives the line that names a sample.
func nameSamples(samples []spectral.Sample, lineOf func(sample int) int) error {
	seen := make(map[string]int, len(samples))
	for i := range samples {
		name := strings.Clone(textfile.FromCSVCell(samples[i].Name)) // so that the file's text can be freed
		if name == "" {
			name = strconv.Itoa(i + 1)
		}
		if earlier, found := seen[name]; found {
			return errorAt(lineOf(i), "samples %d and %d are both named %.60q; rename or remove one", earlier+1, i+1, name)
		}
		seen[name] = i
		samples[i].Name, samples[i].Line = name, lineOf(i)
	}
	return nil
}
