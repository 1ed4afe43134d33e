// Package fits streams the images of a FITS file a band of rows at a time.
//
// It reads every BITPIX, and applies BSCALE and BZERO; BLANK pixels become NaN. Each plane of the primary array and
// of every IMAGE extension is a page. Rows are in the order stored, as NumPy has them: viewers for astronomy show
// the first row at the bottom, and ROWORDER is not applied. Tile-compressed images and random groups are refused.
//
// The format is that of the FITS Standard 4.0. The keywords for exposure, filter and levels are conventions outside it.
package fits

import (
	"bytes"
	"errors"
	"fmt"
	"io"

	"github.com/tristim/tristim/raster"
	"github.com/tristim/tristim/raster/internal/stream"
)

const (
	blockBytes = 2880
	maxPages   = 100_000
	maxAxes    = 999
	// maxElements is past any file's size, and leaves room for arithmetic in an int64.
	maxElements = 1 << 56
)

func damaged(cause string) error { return errors.New("the FITS file is damaged: " + cause) }

// Reader gives the pages of a FITS file.
type Reader struct {
	src     io.ReaderAt
	primary header
	images  []unit
	pages   int
}

// unit is a header and its data.
type unit struct {
	header      header
	bitpix      int64
	axes        []int64
	start, size int64 // of the data, in bytes
	planes      int
}

// HasSignature reports whether a file that starts with head is FITS.
func HasSignature(head []byte) bool { return bytes.HasPrefix(head, []byte("SIMPLE  =")) }

// NewReader lists the pages of a file of size bytes, and checks that the file holds them all.
func NewReader(src io.ReaderAt, size int64) (*Reader, error) {
	if !startsAt(src, 0, "SIMPLE  =") {
		return nil, errors.New("not a FITS file")
	}
	r := &Reader{src: src}
	for at := int64(0); at == 0 || startsAt(src, at, "XTENSION="); {
		u, err := readUnit(src, at)
		if err != nil {
			return nil, err
		}
		if at == 0 {
			r.primary = u.header
		}
		if at == 0 || u.header["XTENSION"] == "IMAGE" {
			if err := r.addImage(u); err != nil {
				return nil, err
			}
		}
		if u.size > 0 && u.start+u.size > size {
			return nil, stream.ErrTruncated
		}
		at = u.start + (u.size+blockBytes-1)/blockBytes*blockBytes
	}
	if r.pages == 0 {
		return nil, errors.New("the FITS file holds no image, only headers or tables")
	}
	return r, nil
}

func startsAt(src io.ReaderAt, offset int64, text string) bool {
	found := make([]byte, len(text))
	return stream.ReadAt(src, found, offset) == nil && string(found) == text
}

// Pages is the number of pages, at least 1.
func (r *Reader) Pages() int { return r.pages }

func readUnit(src io.ReaderAt, at int64) (u unit, err error) {
	if u.header, u.start, err = readHeader(src, at); err != nil {
		return u, err
	}
	switch {
	case u.header["ZIMAGE"] == "T":
		return u, fmt.Errorf("its image is tile-compressed (%q): unpack it with funpack, or save it uncompressed", u.header["ZCMPTYPE"])
	case u.header["GROUPS"] == "T":
		return u, errors.New("it holds random groups, not an image")
	}
	switch u.bitpix, _ = u.header.integer("BITPIX"); u.bitpix {
	case 8, 16, 32, 64, -32, -64:
	default:
		return u, damaged(fmt.Sprintf("BITPIX is %q, not 8, 16, 32, 64, -32 or -64", u.header["BITPIX"]))
	}
	return u, u.measure()
}

func (u *unit) sampleBytes() int64 { return max(u.bitpix, -u.bitpix) / 8 }

// measure finds the axes, and the size of the data: that of the array and of a table's heap.
func (u *unit) measure() error {
	count, ok := u.header.integer("NAXIS")
	if !ok || count < 0 || count > maxAxes {
		return damaged("NAXIS is not a number of axes")
	}
	elements := min(count, 1)
	for i := range count {
		length, ok := u.header.integer(fmt.Sprint("NAXIS", i+1))
		if !ok || length < 0 {
			return damaged(fmt.Sprintf("NAXIS%d is not a length", i+1))
		}
		if length > maxElements/max(elements, 1) {
			return errors.New("its axes are past the limit of any image")
		}
		u.axes, elements = append(u.axes, length), elements*length
	}
	heap, _ := u.header.integer("PCOUNT")
	if heap < 0 || heap > maxElements {
		return damaged("PCOUNT is not a size")
	}
	if elements > 0 {
		u.size = (elements + heap) * u.sampleBytes()
	}
	return nil
}

func (u *unit) shape() raster.Shape {
	return raster.Shape{Width: int(u.axes[0]), Height: int(u.axes[1]), Channels: 1}
}

// addImage adds the planes of an array, unless it is empty or has one axis.
func (r *Reader) addImage(u unit) error {
	if u.size == 0 || len(u.axes) < 2 {
		return nil
	}
	if err := u.shape().Check(); err != nil {
		return err
	}
	planes := int64(1)
	for _, length := range u.axes[2:] {
		planes *= length
	}
	if planes > int64(maxPages-r.pages) {
		return fmt.Errorf("the FITS file is past the limit of %d pages", maxPages)
	}
	u.planes = int(planes)
	r.images, r.pages = append(r.images, u), r.pages+u.planes
	return nil
}

// Page returns a page, counted from 0.
func (r *Reader) Page(index int) (*Page, error) {
	plane := index
	for _, u := range r.images {
		if plane >= 0 && plane < u.planes {
			return r.newPage(u, plane)
		}
		plane -= u.planes
	}
	return nil, fmt.Errorf("there is no page %d: the pages are 0 to %d", index, r.pages-1)
}
