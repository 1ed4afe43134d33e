package stats

import (
	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/raster"
)

// Lab returns a source of X, Y and Z, multiplied by adapt, as L*, a* and b* relative to white.
func Lab(xyz raster.Source, adapt colorimetry.Matrix, white colorimetry.XYZ) raster.Source {
	return labSource{Source: xyz, adapt: adapt, white: white}
}

type labSource struct {
	raster.Source
	adapt colorimetry.Matrix
	white colorimetry.XYZ
}

func (s labSource) ReadRows(y0, y1 int, dst []float32) error {
	if err := s.Source.ReadRows(y0, y1, dst); err != nil {
		return err
	}
	for ; len(dst) >= 3; dst = dst[3:] {
		lab := s.adapt.Apply(colorimetry.FromPixel(dst)).Lab(s.white)
		dst[0] = float32(lab[0])
		dst[1] = float32(lab[1])
		dst[2] = float32(lab[2])
	}
	return nil
}
