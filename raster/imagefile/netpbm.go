package imagefile

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"math/bits"
	"strings"

	"github.com/tristim/tristim/raster"
)

// decodeNetpbm reads PGM and PPM: a signature; the width, height and largest value as text; then the samples,
// as text (P2, P3) or as one or two bytes each, highest first (P5, P6).
func decodeNetpbm(file *io.SectionReader, _ int) (picture, error) {
	r := bufio.NewReader(file)
	var signature [2]byte
	if _, err := io.ReadFull(r, signature[:]); err != nil {
		return picture{}, err
	}
	shape, largest, err := readNetpbmHeader(r, signature[1])
	if err != nil {
		return picture{}, err
	}
	info := Info{Bits: bits.Len(uint(largest)), MaxValue: float64(largest), Colour: greyOrRGB(shape.Channels)}
	sampleBytes := (info.Bits + 7) / 8
	if int64(shape.RowLen())*int64(shape.Height) > file.Size() {
		return picture{}, errTruncated
	}
	stride := shape.RowLen() * sampleBytes
	pixels := &interleaved{shape, make([]byte, stride*shape.Height), stride, shape.Channels * sampleBytes, sampleBytes}
	if signature[1] == '2' || signature[1] == '3' {
		err = readTextSamples(r, pixels, largest)
	} else {
		err = readBinarySamples(r, pixels, largest)
	}
	if err != nil {
		return picture{}, err
	}
	if next, _ := r.Peek(2); string(next) == string(signature[:]) {
		return picture{}, errors.New("it holds several pictures: save each as a file of its own")
	}
	return picture{pixels, info}, nil
}

func readNetpbmHeader(r *bufio.Reader, kind byte) (shape raster.Shape, largest int, err error) {
	for _, number := range []*int{&shape.Width, &shape.Height, &largest} {
		if *number, err = readNetpbmNumber(r); err != nil {
			return shape, 0, err
		}
	}
	shape.Channels = 1
	if kind == '3' || kind == '6' {
		shape.Channels = 3
	}
	if largest < 1 || largest > math.MaxUint16 {
		return shape, 0, fmt.Errorf("the file is damaged: its largest value, %d, is not from 1 to 65535", largest)
	}
	return shape, largest, shape.Check()
}

func readTextSamples(r *bufio.Reader, pixels *interleaved, largest int) error {
	for i := 0; i < len(pixels.data); i += pixels.sampleBytes {
		v, err := readNetpbmNumber(r)
		switch {
		case err != nil:
			return err
		case v > largest:
			return sampleTooLarge(v, largest)
		case pixels.sampleBytes == 1:
			pixels.data[i] = byte(v)
		default:
			binary.BigEndian.PutUint16(pixels.data[i:], uint16(v))
		}
	}
	return nil
}

// readBinarySamples also catches two mistakes of other programs that would shift or swap the bytes:
// a header that ends in CR LF or a space and LF, and samples written lowest byte first.
func readBinarySamples(r *bufio.Reader, pixels *interleaved, largest int) error {
	data := pixels.data
	if err := r.UnreadByte(); err != nil {
		return err
	}
	separator, err := r.ReadByte()
	if err != nil {
		return err
	}
	if _, err := io.ReadFull(r, data); err != nil {
		return err
	}
	if rest, _ := r.Peek(2); separator != '\n' && data[0] == '\n' && len(rest) > 0 {
		if len(rest) > 1 {
			return errors.New("the file is longer than its pixels, as if written in text mode: save it again as binary")
		}
		copy(data, data[1:])
		data[len(data)-1] = rest[0]
	}
	for i := 0; i < len(data); i += pixels.sampleBytes {
		v := int(data[i])
		if pixels.sampleBytes == 2 {
			v = v<<8 | int(data[i+1])
		}
		if v > largest {
			return sampleTooLarge(v, largest)
		}
	}
	return nil
}

func sampleTooLarge(v, largest int) error {
	return fmt.Errorf("the file is damaged or in the wrong byte order: it holds %d, above its stated largest value of %d",
		v, largest)
}

// readNetpbmNumber skips spaces and comments, then reads a number and the one character that ends it.
func readNetpbmNumber(r *bufio.Reader) (int, error) {
	const maxDigits = 9
	value, digits, inComment := 0, 0, false
	for {
		c, err := r.ReadByte()
		switch {
		case errors.Is(err, io.EOF) && digits > 0:
			return value, nil
		case err != nil:
			return 0, err
		case c == '#' || inComment && c != '\n' && c != '\r':
			inComment = true
		case strings.IndexByte(" \t\r\n\v\f", c) >= 0:
			if digits > 0 {
				return value, nil
			}
			inComment = false
		case c >= '0' && c <= '9' && digits < maxDigits:
			value, digits = 10*value+int(c-'0'), digits+1
		default:
			return 0, fmt.Errorf("the file is damaged: %q stands where a number of up to %d digits should", c, maxDigits)
		}
	}
}
