package xyzimage

import (
	"bufio"
	"bytes"
	"compress/zlib"
	"encoding/binary"
	"errors"
	"fmt"

	"github.com/tristim/tristim/raster"
)

// PackedFlags are a mask in few enough bytes to go in the metadata, for a file that has no page for it.
type PackedFlags struct {
	Width  int `json:"width"`
	Height int `json:"height"`
	// Runs is a zlib stream of varints. Each row has its number of runs, then each run's start, length and flags.
	Runs []byte `json:"runs"`
}

// WithFlags returns the metadata of an image with its mask counted and packed into them.
func (m *Image) WithFlags() Metadata {
	metadata, shape := m.Metadata, m.Shape()
	metadata.ClippedPixels, metadata.OutsidePixels, metadata.Flags = m.Mask.Count(raster.Clipped), m.Mask.Count(raster.Outside), nil
	if m.Mask.Count(^raster.Flags(0)) == 0 {
		return metadata
	}
	var runs []byte
	for y := range shape.Height {
		runs = binary.AppendUvarint(runs, uint64(len(m.Mask.Runs(y))))
		for _, run := range m.Mask.Runs(y) {
			for _, v := range []int32{run.X0, run.X1 - run.X0, int32(run.Flags)} {
				runs = binary.AppendUvarint(runs, uint64(v))
			}
		}
	}
	var packed bytes.Buffer
	w := zlib.NewWriter(&packed)
	_, _ = w.Write(runs) // a buffer cannot fail
	_ = w.Close()
	metadata.Flags = &PackedFlags{Width: shape.Width, Height: shape.Height, Runs: packed.Bytes()}
	return metadata
}

// UnpackFlags is the inverse of [Image.WithFlags]: it moves any flags from the image's metadata to its mask.
func (m *Image) UnpackFlags() error {
	packed := m.Metadata.Flags
	if packed == nil {
		return nil
	}
	if shape := m.Shape(); shape.Width != packed.Width || shape.Height != packed.Height {
		return fmt.Errorf("its flags are for %dx%d pixels, but another program has changed its size: use the original", packed.Width, packed.Height)
	}
	stream, err := zlib.NewReader(bytes.NewReader(packed.Runs))
	if err != nil {
		return damagedMetadata(err)
	}
	r, row := bufio.NewReader(stream), make([]raster.Flags, packed.Width)
	m.Mask, m.Metadata.Flags = raster.NewMask(packed.Height), nil
	for y := range packed.Height {
		if err := unpackRow(r, row); err != nil {
			return damagedMetadata(err)
		}
		m.Mask.SetRow(y, row)
	}
	return nil
}

func unpackRow(r *bufio.Reader, row []raster.Flags) error {
	clear(row)
	count, err := binary.ReadUvarint(r)
	if err != nil {
		return err
	}
	width, end := uint64(len(row)), uint64(0)
	for range count {
		var run [3]uint64
		for i := range run {
			if run[i], err = binary.ReadUvarint(r); err != nil {
				return err
			}
		}
		start, length := run[0], run[1]
		if start < end || start >= width || length == 0 || length > width-start {
			return errors.New("a run of flags is out of place")
		}
		for end = start; end < start+length; end++ {
			row[end] = raster.Flags(run[2])
		}
	}
	return nil
}
