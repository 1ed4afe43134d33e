// Package exr streams single-part OpenEXR files a band of rows at a time.
//
// It reads half, float and unsigned samples, in scanlines or tiles, uncompressed or compressed by RLE, ZIPS, ZIP or PIZ.
// It writes half or float R, G and B with ZIP.
// The format is that of the OpenEXR project's "OpenEXR File Layout", version 2.
package exr

import (
	"bytes"
	"encoding/binary"
	"errors"
)

const (
	signature = "\x76\x2f\x31\x01"
	version   = 2

	flagTiled     = 1 << 9
	flagLongNames = 1 << 10
	flagDeep      = 1 << 11
	flagMultiPart = 1 << 12

	offsetBytes      = 8 // of an entry in the table of chunks
	chunkHeaderBytes = 8 // the first row, and the size of the data
)

var order = binary.LittleEndian

// sampleType is how a channel is stored.
type sampleType uint32

const (
	typeUint sampleType = iota
	typeHalf
	typeFloat
)

func (t sampleType) size() int {
	if t == typeHalf {
		return 2
	}
	return 4
}

// channelLayout follows each name in the list of channels.
type channelLayout struct {
	Type                 sampleType
	_                    [4]byte // a hint for lossy compression, and padding
	XSampling, YSampling int32
}

// box is a rectangle that includes its last row and column.
type box struct{ XMin, YMin, XMax, YMax int32 }

// HasSignature reports whether a file that starts with head is OpenEXR.
func HasSignature(head []byte) bool { return bytes.HasPrefix(head, []byte(signature)) }

func damaged(cause string) error { return errors.New("the OpenEXR file is damaged: " + cause) }

func unsupported(what string) error {
	return errors.New("cannot read an OpenEXR file with " + what +
		": save it as one RGB image with ZIP or PIZ compression (oiiotool --compression zip)")
}
