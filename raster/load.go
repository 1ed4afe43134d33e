package raster

import (
	"context"

	"github.com/tristim/tristim/internal/kernel"
	"github.com/tristim/tristim/internal/parallel"
)

const bandRows = 32

// Load reads a whole source into memory. An [Image] is returned as it is.
func Load(ctx context.Context, src Source) (*Image, error) {
	if m, ok := src.(*Image); ok {
		return m, nil
	}
	s := src.Shape()
	m := New(s.Width, s.Height, s.Channels)
	err := parallel.Bands(ctx, s.Height, bandRows, func() parallel.BandFunc {
		return func(y0, y1 int) error { return src.ReadRows(y0, y1, m.Rows(y0, y1)) }
	})
	if err != nil {
		return nil, err
	}
	return m, nil
}

// Shrink returns the means of blocks of factor x factor pixels. The last partial blocks are dropped,
// so pixel x of the result is centred on x*factor + (factor-1)/2 of the source.
func Shrink(ctx context.Context, src Source, factor int) (*Image, error) {
	s := src.Shape()
	factor = min(factor, s.Width, s.Height)
	if factor <= 1 {
		return Load(ctx, src)
	}
	m := New(s.Width/factor, s.Height/factor, s.Channels)
	n := s.RowLen()
	err := parallel.Bands(ctx, m.Height, max(1, bandRows/factor), func() parallel.BandFunc {
		band := make([]float32, max(bandRows, factor)*n)
		return func(y0, y1 int) error {
			if err := src.ReadRows(y0*factor, y1*factor, band[:(y1-y0)*factor*n]); err != nil {
				return err
			}
			for y := y0; y < y1; y++ {
				meanOfBlocks(m.Row(y), band[(y-y0)*factor*n:][:factor*n], factor, s.Channels)
			}
			return nil
		}
	})
	if err != nil {
		return nil, err
	}
	return m, nil
}

// meanOfBlocks reduces factor rows to one, overwriting the first of them.
func meanOfBlocks(dst, rows []float32, factor, channels int) {
	n := len(rows) / factor
	sum := rows[:n]
	for r := 1; r < factor; r++ {
		kernel.Mix(sum, [][]float32{sum, rows[r*n:]}, []float32{1, 1}, 0)
	}
	scale := 1 / float32(factor*factor)
	for x := range len(dst) / channels {
		for c := range channels {
			var total float32
			for k := range factor {
				total += sum[(x*factor+k)*channels+c]
			}
			dst[x*channels+c] = total * scale
		}
	}
}
