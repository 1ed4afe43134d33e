package imagefile

import (
	"encoding/binary"

	"github.com/tristim/tristim/raster"
)

// interleaved is a picture in memory as 8-bit or big-endian 16-bit samples.
type interleaved struct {
	shape       raster.Shape
	data        []byte
	stride      int // bytes from one row to the next
	pixelBytes  int // from one pixel to the next, which skips any alpha
	sampleBytes int
}

func (m *interleaved) Shape() raster.Shape { return m.shape }

func (m *interleaved) ReadRows(y0, y1 int, dst []float32) error {
	channels, rowLen := m.shape.Channels, m.shape.RowLen()
	for y := y0; y < y1; y++ {
		out := dst[(y-y0)*rowLen:][:rowLen]
		for c := range channels {
			row := m.data[y*m.stride+c*m.sampleBytes:]
			if m.sampleBytes == 1 {
				for x := range m.shape.Width {
					out[x*channels+c] = float32(row[x*m.pixelBytes])
				}
				continue
			}
			for x := range m.shape.Width {
				out[x*channels+c] = float32(binary.BigEndian.Uint16(row[x*m.pixelBytes:]))
			}
		}
	}
	return nil
}

// divide divides every byte by a factor.
func (m *interleaved) divide(factor byte) {
	for i := range m.data {
		m.data[i] /= factor
	}
}
