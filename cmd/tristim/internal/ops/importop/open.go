package importop

import (
	"errors"
	"fmt"
	"slices"

	"github.com/tristim/tristim/raster"
	"github.com/tristim/tristim/raster/envi"
	"github.com/tristim/tristim/raster/imagefile"
)

// opened is a picture's chosen channels, until it is closed.
type opened struct {
	raster.Source
	close func() error
}

// open gives a channel for each of the chosen bands. Of a mosaic it gives the sensor's one channel.
func (pic *picture) open(chosen []int) (opened, error) {
	if pic.data != "" {
		file, err := envi.Open(pic.path)
		if err != nil {
			return opened{}, err
		}
		source, err := file.Select(chosen)
		return pic.checked(source, file.Close, err)
	}
	if pic.info.Format == "NPY" && pic.form == cube {
		array, file, err := openArray(pic.path)
		if err != nil {
			return opened{}, err
		}
		source, err := array.Select(chosen, pic.bandsFirst)
		return pic.checked(source, file.Close, err)
	}
	file, err := imagefile.OpenPage(pic.path, pic.page)
	if err != nil {
		return opened{}, err
	}
	if pic.form == mosaic {
		return pic.checked(file, file.Close, nil)
	}
	if file.Shape().Channels != len(pic.bands) {
		err = errChanged
	}
	return pic.checked(someChannels{all: file, keep: chosen}, file.Close, err)
}

var errChanged = errors.New("it has changed since the import began")

func (pic *picture) checked(source raster.Source, closeFile func() error, err error) (opened, error) {
	if err == nil && (source.Shape().Width != pic.width || source.Shape().Height != pic.height) {
		err = errChanged
	}
	if err != nil {
		_ = closeFile() // it was only read
		return opened{}, fmt.Errorf("cannot read %s: %w", pic.path, err)
	}
	return opened{Source: source, close: closeFile}, nil
}

// someChannels is a source with only some of another's channels.
type someChannels struct {
	all  raster.Source
	keep []int
}

func (s someChannels) Shape() raster.Shape {
	shape := s.all.Shape()
	shape.Channels = len(s.keep)
	return shape
}

func (s someChannels) ReadRows(y0, y1 int, dst []float32) error {
	shape := s.all.Shape()
	rows := make([]float32, (y1-y0)*shape.RowLen())
	if err := s.all.ReadRows(y0, y1, rows); err != nil {
		return err
	}
	for pixel := range slices.Chunk(rows, shape.Channels) {
		for i, channel := range s.keep {
			dst[i] = pixel[channel]
		}
		dst = dst[len(s.keep):]
	}
	return nil
}
