package importop

import (
	"errors"
	"fmt"
	"math"
	"os"
	"strconv"
	"strings"

	"github.com/tristim/tristim/raster/envi"
	"github.com/tristim/tristim/raster/imagefile"
	"github.com/tristim/tristim/raster/npy"
)

// form is how a picture holds its channels. Where a folder has light frames of several forms, the earliest are the
// measurements, and the others most likely previews.
type form int

const (
	monochrome form = iota
	mosaic
	cube
	colour
)

func (f form) String() string {
	return [...]string{monochrome: "a monochrome frame", mosaic: "a mosaic", cube: "a cube", colour: "a colour picture"}[f]
}

// picture is a file, or a page of one, as it is before any splitting.
type picture struct {
	path          string
	page          int // from 0
	info          imagefile.Info
	width, height int
	form          form
	// bands is empty for a monochrome frame.
	bands []band
	// greyAs is the form of a monochrome frame that is stored as three equal channels.
	greyAs form
	// header and data are the files of an ENVI cube.
	header, data string
	// bandsFirst is set for an array whose first axis is its bands.
	bandsFirst bool
	// found is set if the file was not named itself, but lies in a folder that was.
	found bool
}

// band is one channel of a picture.
type band struct {
	// name is the filter's. It is made from the band's number if the file gives none that tells the bands apart.
	name       string
	named      bool
	label      string  // the header's name for it
	wavelength float64 // in nm; 0 if unknown
	bad        bool
}

var rgbBands = []band{{name: "R", named: true}, {name: "G", named: true}, {name: "B", named: true}}

// inspect reads the header of a page.
func inspect(path string, page int, options Options) (*picture, error) {
	pic, err := inspectENVI(path)
	if !errors.Is(err, envi.ErrNotENVI) {
		return pic, err
	}
	array, arrayErr := inspectArray(path, options.BandAxis)
	file, err := imagefile.OpenPage(path, page)
	isArray := !errors.Is(arrayErr, npy.ErrNotCube)
	if err != nil && isArray {
		return array, arrayErr
	}
	if err != nil {
		return nil, err
	}
	defer file.Close()
	shape := file.Shape()
	pic = &picture{path: path, page: page, info: file.Info(), width: shape.Width, height: shape.Height}
	if shape.Channels == 1 {
		pic.findMosaic(options.Bayer)
		return pic, file.CheckLight()
	}
	pic.form, pic.bands = cube, nameBands(make([]band, shape.Channels))
	if pic.info.Colour == imagefile.RGB {
		pic.form, pic.bands = colour, rgbBands
	}
	if grey, err := imagefile.OpenFramePage(path, page); err == nil {
		pic.greyAs = pic.form
		pic.form, pic.bands = monochrome, nil
		return pic, grey.Close()
	}
	if isArray {
		return array, arrayErr
	}
	return pic, file.CheckLight()
}

// findMosaic goes by the pattern that the user gave, or else by the header's.
func (pic *picture) findMosaic(given string) {
	if given != "" && given != pic.info.Pattern {
		pic.info.Pattern, pic.info.ColourBlack = given, [3]float64{}
	}
	if pic.info.Pattern != "" && given != NoBayer {
		pic.form, pic.bands = mosaic, rgbBands
	}
}

func inspectENVI(path string) (*picture, error) {
	file, err := envi.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	bands := make([]band, len(file.Bands))
	for i, b := range file.Bands {
		bands[i] = band{label: b.Name, wavelength: b.Wavelength, bad: b.Bad}
	}
	return &picture{
		path:   path,
		header: file.HeaderPath,
		data:   file.DataPath,
		info:   imagefile.Info{Format: "ENVI", Pages: 1, Float: file.Float, MaxValue: file.MaxValue},
		width:  file.Width,
		height: file.Height,
		form:   cube,
		bands:  nameBands(bands),
	}, nil
}

// BandAxis is where a NumPy array has its bands.
type BandAxis string

// The places of the bands. If none is given they are last, unless the array's shape suggests otherwise.
const (
	BandsFirst BandAxis = "first"
	BandsLast  BandAxis = "last"
)

func openArray(path string) (*npy.Cube, *os.File, error) {
	info, err := os.Stat(path)
	if err != nil || !info.Mode().IsRegular() {
		return nil, nil, npy.ErrNotCube
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, nil, err
	}
	array, err := npy.NewCube(file, info.Size())
	if err != nil {
		_ = file.Close()
		return nil, nil, fmt.Errorf("cannot read %s: %w", path, err)
	}
	return array, file, nil
}

func inspectArray(path string, axis BandAxis) (*picture, error) {
	array, file, err := openArray(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	sizes := array.Sizes
	if axis == "" && 2*sizes[0] <= min(sizes[1], sizes[2]) {
		return nil, fmt.Errorf("%s has the shape %v, so its bands may be its first axis: settle it with --band-axis first or last", path, sizes)
	}
	pic := &picture{path: path, form: cube, bandsFirst: axis == BandsFirst}
	source, err := array.Select([]int{0}, pic.bandsFirst)
	if err != nil {
		return nil, fmt.Errorf("cannot read %s: %w", path, err)
	}
	count := sizes[2]
	if pic.bandsFirst {
		count = sizes[0]
	}
	pic.width, pic.height = source.Shape().Width, source.Shape().Height
	pic.bands = nameBands(make([]band, count))
	pic.info = imagefile.Info{Format: "NPY", Pages: 1, Float: array.MaxValue == 0, MaxValue: array.MaxValue}
	return pic, nil
}

// nameBands names all by their wavelengths, or else by their labels, or else by their numbers.
func nameBands(bands []band) []band {
	byWavelength := func(b band) string {
		if b.wavelength == 0 {
			return ""
		}
		return strconv.FormatFloat(math.Round(100*b.wavelength)/100, 'f', -1, 64) + "nm"
	}
	for _, nameOf := range []func(band) string{byWavelength, func(b band) string { return b.label }} {
		keys := map[string]bool{"": true}
		for i, b := range bands {
			bands[i].name, bands[i].named = nameOf(b), true
			keys[filterKey(bands[i].name)] = true
		}
		if len(keys) > len(bands) {
			return bands
		}
	}
	for i := range bands {
		bands[i].name, bands[i].named = fmt.Sprint("band", i+1), false
	}
	return bands
}

// describe says all that must be the same in the pictures of one shoot, but for the names of the bands.
func (pic *picture) describe() string {
	words := []string{pic.form.String()}
	switch pic.form {
	case cube:
		words = append(words, fmt.Sprintf("of %d bands", len(pic.bands)))
	case mosaic:
		words = append(words, "of pattern", pic.info.Pattern)
		if pic.info.BottomUp {
			words = append(words, "stored bottom up")
		}
	case monochrome, colour:
	}
	return strings.Join(words, " ")
}
