package ptpsim

import (
	"bytes"
	"context"
	"fmt"
	"image"
	"image/jpeg"
	"math"
	"time"

	"github.com/tristim/tristim/devices"
)

// Object formats of PTP. RAW files commonly go as undefined, which gphoto2 fetches only if a thumbnail format is given.
const (
	formatUndefined = 0x3000
	formatJPEG      = 0x3801
	formatJFIF      = 0x3808
)

// picture is a file on the card. A deleted one has no data.
type picture struct {
	name   string
	format uint16
	data   []byte
}

func (s *Server) handles() [][]byte {
	var handles [][]byte
	for i, p := range s.pictures {
		if p.data != nil {
			handles = append(handles, u32(uint32(i+1)))
		}
	}
	return handles
}

func (s *Server) onPicture(op operation) result {
	if op.parameter < 1 || op.parameter > uint32(len(s.pictures)) || s.pictures[op.parameter-1].data == nil {
		return result{code: invalidHandle}
	}
	p := &s.pictures[op.parameter-1]
	switch op.code {
	case getObject:
		return succeed(p.data)
	case deleteObject:
		p.data = nil
		return succeed()
	}
	const unused = 38 // bytes for the thumbnail's size, the dimensions, the parent (the root), association and sequence
	return succeed(u32(storageID), words(p.format, 0), u32(uint32(len(p.data))), u16(formatJFIF), make([]byte, unused),
		text(p.name), text(""), text(""), text(""))
}

func (s *Server) capture(ctx context.Context) result {
	if s.fault == CardFull {
		return result{code: storeFull}
	}
	if s.fault != Repeat {
		frame, err := s.camera.Capture(ctx, shutterTime(s.values[ExposureTime]))
		if err != nil {
			return result{code: generalError}
		}
		p, err := s.encode(frame, len(s.pictures)+1)
		if err != nil {
			return result{code: generalError}
		}
		s.pictures = append(s.pictures, p)
	}
	return result{code: done, added: uint32(len(s.pictures))}
}

// shutterTime returns the time that a value of ExposureTime stands for, which is a power of two.
func shutterTime(value uint32) time.Duration {
	stops, ok := map[uint32]float64{5: -11, 10: -10, 20: -9, 40: -8, 80: -7, 100: -20.0 / 3, 200: -17.0 / 3, 400: -14.0 / 3, 666: -4}[value]
	if !ok {
		return time.Duration(value) * 100 * time.Microsecond
	}
	return time.Duration(math.Round(math.Exp2(stops) * float64(time.Second)))
}

func (s *Server) encode(frame *devices.Frame, number int) (picture, error) {
	name := fmt.Sprintf("IMG_%04d", number)
	if s.values[Compression] == JPEG {
		grey := image.NewGray(image.Rect(0, 0, frame.Width, frame.Height))
		for i, count := range frame.Pix {
			grey.Pix[i] = uint8(255 * int(min(count, frame.Saturation)) / max(1, int(frame.Saturation)))
		}
		var file bytes.Buffer
		err := jpeg.Encode(&file, grey, nil)
		return picture{name + ".JPG", formatJPEG, file.Bytes()}, err
	}
	iso := uint16(s.values[ISO])
	if s.fault == OwnISO {
		iso *= 2
	}
	data := encodeDNG(frame, number, iso)
	if s.fault == Truncate {
		data = data[:len(data)-len(frame.Pix)]
	}
	return picture{name + ".DNG", formatUndefined, data}, nil
}
