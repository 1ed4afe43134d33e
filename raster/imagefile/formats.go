package imagefile

import (
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/tristim/tristim/internal/binaryfile"
	"github.com/tristim/tristim/raster/exr"
	"github.com/tristim/tristim/raster/fits"
	"github.com/tristim/tristim/raster/internal/stream"
	"github.com/tristim/tristim/raster/libraw"
	"github.com/tristim/tristim/raster/npy"
	"github.com/tristim/tristim/raster/tiff"
)

// format is a kind of file. To add one, list it in formats.
type format struct {
	name string
	// matches is given the first headBytes of a file, or all of a shorter one.
	matches func(head []byte) bool
	// decode checks the limits before it allocates. A format without stacks ignores page.
	decode func(file *io.SectionReader, page int) (picture, error)
}

const headBytes = 32

var formats = []format{
	{"TIFF", tiff.HasSignature, decodeTIFF},
	{"PNG", startsWith(pngSignature), decodePNG},
	{"JPEG", startsWith("\xff\xd8\xff"), decodeJPEG},
	{"PGM", startsWith("P2", "P5"), decodeNetpbm},
	{"PPM", startsWith("P3", "P6"), decodeNetpbm},
	{name: "BMP", matches: isBMP, decode: decodeBMP},
	{"EXR", exr.HasSignature, decodeEXR},
	{"NPY", npy.HasSignature, decodeNPY},
	{"FITS", fits.HasSignature, decodeFITS},
}

// ErrUnknownFormat is the fault of a file that is not an image, or is one of a format that is not read.
var ErrUnknownFormat = errors.New("it is not an image of a known format")

var errTruncated = stream.ErrTruncated

func startsWith(signatures ...string) func([]byte) bool {
	return func(head []byte) bool {
		for _, signature := range signatures {
			if strings.HasPrefix(string(head), signature) {
				return true
			}
		}
		return false
	}
}

func decode(file *io.SectionReader, page int) (picture, error) {
	kind, err := identify(file)
	if err != nil {
		return picture{}, err
	}
	pic, err := kind.decode(file, page)
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		err = errTruncated
	}
	if err != nil {
		return picture{}, err
	}
	pic.info.Format, pic.info.Pages = kind.name, max(pic.info.Pages, 1)
	if page < 0 || page >= pic.info.Pages {
		return picture{}, fmt.Errorf("there is no page %d: the pages are 0 to %d", page, pic.info.Pages-1)
	}
	return pic, nil
}

func identify(file *io.SectionReader) (format, error) {
	if file.Size() == 0 {
		return format{}, errors.New("the file is empty: copy or capture it again")
	}
	if libraw.IsRAW(file) { // before TIFF, which would find the preview of many
		return format{name: "RAW", decode: decodeRAW}, nil
	}
	head := make([]byte, min(headBytes, file.Size()))
	if _, err := file.ReadAt(head, 0); err != nil {
		return format{}, err
	}
	var names []string
	for _, kind := range formats {
		if kind.matches(head) {
			return kind, nil
		}
		names = append(names, kind.name)
	}
	if other, known := binaryfile.Identify(head); known && other.AsImage != "" {
		return format{}, fmt.Errorf("%w, but %s: %s", ErrUnknownFormat, other.Name, other.AsImage)
	}
	return format{}, fmt.Errorf("%w: convert it to one of %s", ErrUnknownFormat, strings.Join(names, ", "))
}

// largestOf is the largest unsigned integer of so many bits.
func largestOf(bits int) float64 { return float64(uint64(1)<<bits - 1) }
