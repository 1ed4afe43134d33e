package statsop

import (
	"cmp"
	"io"
	"math"
	"strconv"

	"github.com/tristim/tristim/cmd/tristim/internal/ops"
	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/pipeline/encoding"
	"github.com/tristim/tristim/pipeline/stats"
	"github.com/tristim/tristim/pipeline/xyzimage"
	"github.com/tristim/tristim/raster"
	"github.com/tristim/tristim/raster/imagefile"
	"github.com/tristim/tristim/warn"
)

// statsImage is an open image, with the part of its result that describes it.
type statsImage struct {
	Result
	stats.Selection
	io.Closer
	// codes says that the samples are whole numbers, and bytes that they run from 0 to 255.
	codes, bytes bool
}

func (q Request) open(path string, space Space) (img *statsImage, err error) {
	if space == Stored {
		img, err = openStoredValues(path)
	} else {
		img, err = q.openConverted(path, space)
	}
	if err != nil {
		return nil, err
	}
	img.Log = warn.NewLog(img.WarningDetails...)
	shape := img.Source.Shape()
	img.File, img.Size, img.Space, img.Exclude = path, [2]int{shape.Width, shape.Height}, space, q.Exclude
	img.Flagged = img.Mask.Count(raster.Clipped | raster.Outside)
	if !q.SkipFlagged {
		img.Mask = nil
	}
	return img, nil
}

func (q Request) openConverted(path string, space Space) (*statsImage, error) {
	xyz, err := ops.OpenImage(path, q.White)
	if err != nil {
		return nil, err
	}
	img := &statsImage{Selection: stats.Selection{Source: xyz.Source}, Closer: xyz}
	img.describeXYZ(xyz, path)
	img.White = &xyz.Metadata.White
	if space == Lab {
		img.Source = stats.Lab(xyz.Source, colorimetry.Diagonal(1, 1, 1), xyz.Metadata.White)
		img.Channels, img.Unit = []string{"L*", "a*", "b*"}, "CIELAB"
	}
	return img, nil
}

func (img *statsImage) describeXYZ(xyz *xyzimage.Image, path string) {
	img.Warn(xyz.AllWarnings().About(path)...)
	img.CalibrationVerdict = xyz.Metadata.Calibration.Verdict
	img.Mask, img.Simulated, img.Channels, img.Unit = xyz.Mask, xyz.Metadata.Simulated, []string{"X", "Y", "Z"}, "relative"
	img.Relit, img.Observer = xyz.Metadata.Relit, xyz.Metadata.Observer
	if xyz.Metadata.Absolute {
		img.Unit = "cd/m²"
	}
}

func openStoredValues(path string) (*statsImage, error) {
	description, err := encoding.Describe(path)
	if err != nil {
		return nil, err
	}
	file, warnings, err := imagefile.OpenNamed(path)
	if err != nil {
		return nil, err
	}
	info := file.Info()
	img := &statsImage{Selection: stats.Selection{Source: file}, Closer: file, codes: !info.Float}
	img.bytes = info.MaxValue == math.MaxUint8 && info.Colour != imagefile.CIELab
	if description.Name != "" {
		if err := img.readFlags(path); err != nil {
			_ = file.Close() // it was only read
			return nil, err
		}
	} else {
		img.Warn(warnings...)
	}
	img.Channels = ops.OrDefault(description.Channels, numberedChannels(file.Shape().Channels)...)
	if info.Filter != "" && len(img.Channels) == 1 && info.Pages > 1 {
		img.Channels = []string{info.Filter}
	}
	switch {
	case img.codes:
		img.Unit = cmp.Or(description.Name, strconv.Itoa(info.Bits)+"-bit") + " code"
	case description.Name != string(encoding.XYZ) || info.Format == "EXR": // an EXR has a scale of its own
		img.Unit = "stored value"
	}
	if info.Bits > 32 || (img.codes && info.Bits > 24) {
		img.Warn(warn.Note("samples-rounded", "%s: its %d-bit samples are rounded to 24 significant bits", path, info.Bits))
	}
	return img, nil
}

// readFlags takes the mask and description of a file that tristim wrote.
func (img *statsImage) readFlags(path string) error {
	xyz, err := encoding.Open(path)
	if err != nil {
		return err
	}
	img.describeXYZ(xyz, path)
	return xyz.Close()
}

func numberedChannels(count int) (names []string) {
	for i := range count {
		names = append(names, "channel "+strconv.Itoa(i+1))
	}
	return names
}
