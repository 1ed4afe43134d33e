package envi

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/tristim/tristim/raster/internal/strided"
)

// header holds each key, in lower case, and its value without braces. The first fault of a value is kept in err.
type header struct {
	values map[string]string
	err    error
}

func parseHeader(text string) (*header, error) {
	lines := strings.FieldsFunc(text, func(r rune) bool { return r == '\n' || r == '\r' })
	if len(lines) == 0 || !strings.HasPrefix(strings.ToUpper(strings.TrimSpace(lines[0])), "ENVI") {
		return nil, ErrNotENVI
	}
	h := &header{values: map[string]string{}}
	for i := 1; i < len(lines); i++ {
		key, value, ok := strings.Cut(lines[i], "=")
		key = strings.ToLower(strings.Join(strings.Fields(key), " "))
		if !ok || strings.HasPrefix(key, ";") {
			continue
		}
		value = strings.TrimSpace(value)
		if value == "" && i+1 < len(lines) && strings.HasPrefix(strings.TrimSpace(lines[i+1]), "{") {
			i++
			value = strings.TrimSpace(lines[i])
		}
		if strings.HasPrefix(value, "{") {
			more := slices.IndexFunc(lines[i:], func(line string) bool { return strings.Contains(line, "}") })
			if more < 0 {
				return nil, fmt.Errorf("the { of %q is never closed", key)
			}
			value, _, _ = strings.Cut(value[1:]+" "+strings.Join(lines[i+1:i+1+more], " "), "}")
			i += more
		}
		h.values[key] = strings.TrimSpace(value)
	}
	if strings.Contains(strings.ToUpper(h.values["file type"]), "TIFF") { // it only describes a picture that reads without it
		return nil, ErrNotENVI
	}
	return h, nil
}

func (h *header) fail(format string, args ...any) {
	if h.err == nil {
		h.err = fmt.Errorf(format, args...)
	}
}

// count returns a whole number that is not negative. A key without a fallback is required.
func (h *header) count(key, fallback string) int {
	text := cmp.Or(h.values[key], fallback)
	n, err := strconv.Atoi(text)
	switch {
	case text == "":
		h.fail("it does not give %q", key)
	case err != nil || n < 0:
		h.fail("%q is %q, not a whole number", key, text)
	}
	return n
}

func (h *header) number(key, text string) float64 {
	value, err := strconv.ParseFloat(text, 64)
	if err != nil {
		h.fail("%q holds %q, which is not a number", key, text)
	}
	return value
}

// list returns the items of a value, or nil.
func (h *header) list(key string) []string {
	text := strings.TrimSuffix(h.values[key], ",")
	if text == "" {
		return nil
	}
	items := strings.Split(text, ",")
	for i, item := range items {
		items[i] = strings.TrimSpace(item)
	}
	return items
}

// perBand returns a finite number for each band, all of them the fallback if the key is absent.
func (h *header) perBand(key string, bands int, fallback float64) []float64 {
	numbers := slices.Repeat([]float64{fallback}, bands)
	items := h.list(key)
	if items != nil && len(items) != bands {
		h.fail("%q has %d values for %d bands", key, len(items), bands)
		return numbers
	}
	for i, item := range items {
		numbers[i] = h.number(key, item)
		if math.IsNaN(numbers[i]) || math.IsInf(numbers[i], 0) {
			h.fail("%q holds %q, which is not a number", key, item)
		}
	}
	return numbers
}

var dataTypes = map[int]strided.Sample{
	1:  {Kind: strided.Unsigned, Bytes: 1},
	2:  {Kind: strided.Signed, Bytes: 2},
	3:  {Kind: strided.Signed, Bytes: 4},
	4:  {Kind: strided.Float, Bytes: 4},
	5:  {Kind: strided.Float, Bytes: 8},
	12: {Kind: strided.Unsigned, Bytes: 2},
	13: {Kind: strided.Unsigned, Bytes: 4},
	14: {Kind: strided.Signed, Bytes: 8},
	15: {Kind: strided.Unsigned, Bytes: 8},
}

var interleaves = map[string][3]strided.Axis{
	"bsq": {strided.Band, strided.Y, strided.X},
	"bil": {strided.Y, strided.Band, strided.X},
	"bip": {strided.Y, strided.X, strided.Band},
}

// layout says where the samples lie. It guesses neither the interleave nor the byte order where they matter.
func (h *header) layout() (strided.Cube, error) {
	cube := strided.Cube{
		Start: int64(h.count("header offset", "0")),
		Sizes: [3]int{strided.X: h.count("samples", ""), strided.Y: h.count("lines", ""), strided.Band: h.count("bands", "")},
	}
	dataType := h.count("data type", "")
	var ok bool
	if cube.Sample, ok = dataTypes[dataType]; !ok {
		h.fail("its data type is %d, which is not a real number: save it as integers or floats", dataType)
	}
	if cube.Sample.Bytes > 1 {
		order := h.count("byte order", "")
		if order > 1 {
			h.fail("its byte order is %d, not 0 or 1", order)
		}
		cube.Sample.BigEndian = order == 1
	}
	interleave := strings.ToLower(h.values["interleave"])
	if interleave == "" && cube.Sizes[strided.Band] == 1 {
		interleave = "bsq"
	}
	if cube.Order, ok = interleaves[interleave]; !ok {
		h.fail("its interleave is %q, not bsq, bil or bip", interleave)
	}
	if h.count("file compression", "0") != 0 {
		h.fail("its data are compressed: unpack them with gunzip, and remove the line \"file compression\"")
	}
	for _, key := range []string{"major frame offsets", "minor frame offsets"} {
		if slices.ContainsFunc(h.list(key), func(offset string) bool { return offset != "0" }) {
			h.fail("it has %s, which are not read: save it again without them", key)
		}
	}
	if strings.Contains(strings.ToLower(h.values["file type"]), "library") {
		return cube, errors.New("it is a spectral library, not a picture")
	}
	return cube, h.err
}

var nanometresIn = map[string]float64{
	"nm": 1, "nanometer": 1, "nanometre": 1,
	"um": 1e3, "µm": 1e3, "μm": 1e3, "micron": 1e3, "micrometer": 1e3, "micrometre": 1e3,
	"mm": 1e6, "millimeter": 1e6, "cm": 1e7, "centimeter": 1e7, "m": 1e9, "meter": 1e9, "angstrom": 0.1,
}

// wavelengths are in nm, and 0 where the header does not give them in a unit that is known or evident.
func (h *header) wavelengths(bands int) []float64 {
	values := h.perBand("wavelength", bands, 0)
	unit := strings.TrimSuffix(strings.ToLower(h.values["wavelength units"]), "s")
	lowest := slices.Min(values)
	if unit == "" || unit == "unknown" {
		switch {
		case lowest >= 100:
			unit = "nm"
		case lowest >= 0.1 && lowest < 1:
			unit = "um"
		}
	}
	for i, value := range values {
		switch {
		case lowest <= 0:
			values[i] = 0
		case unit == "wavenumber":
			values[i] = 1e7 / value
		default:
			values[i] = value * nanometresIn[unit]
		}
	}
	return values
}

func (h *header) bands(count int) []Band {
	bands := make([]Band, count)
	names, wavelengths, good := h.list("band names"), h.wavelengths(count), h.perBand("bbl", count, 1)
	for i := range bands {
		bands[i] = Band{Wavelength: wavelengths[i], Bad: good[i] == 0}
		if len(names) == count { // a comma within a name leaves them all in doubt
			bands[i].Name = names[i]
		}
	}
	return bands
}

// scaling turns stored values into those that they stand for: (gain x stored + offset) / divisor, or NaN.
type scaling struct {
	gains, offsets []float64
	divisor        float64
	// noData is NaN if no other value stands for none.
	noData float64
}

func (h *header) scaling(bands int, sample strided.Sample) scaling {
	s := scaling{
		gains:   h.perBand("data gain values", bands, 1),
		offsets: h.perBand("data offset values", bands, 0),
		divisor: h.number("reflectance scale factor", cmp.Or(h.values["reflectance scale factor"], "1")),
		noData:  h.number("data ignore value", cmp.Or(h.values["data ignore value"], "nan")),
	}
	if !(s.divisor > 0) || math.IsInf(s.divisor, 0) {
		h.fail("its reflectance scale factor is %g, not a positive number", s.divisor)
	}
	if sample.Kind == strided.Float && sample.Bytes == 4 {
		s.noData = float64(float32(s.noData))
	}
	return s
}

func (s scaling) changesNothing() bool {
	return s.divisor == 1 && math.IsNaN(s.noData) &&
		!slices.ContainsFunc(s.gains, func(gain float64) bool { return gain != 1 }) &&
		!slices.ContainsFunc(s.offsets, func(offset float64) bool { return offset != 0 })
}

func (s scaling) convert(band int, stored float64) float64 {
	if stored == s.noData {
		return math.NaN()
	}
	return s.scale(band, stored)
}

func (s scaling) scale(band int, stored float64) float64 {
	return (s.gains[band]*stored + s.offsets[band]) / s.divisor
}
