// Package look takes a scene-referred image towards a BT.709 display, by the steps of Sakamoto and Urabe's
// SHIPP and XYZ/sRGB-SCID papers. What comes out is a picture, and no longer a measurement.
package look

import (
	"context"
	"errors"
	"fmt"
	"math"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/internal/kernel"
	"github.com/tristim/tristim/pipeline/xyzimage"
	"github.com/tristim/tristim/raster"
)

// Options are the steps, in the order in which they are taken. The zero value has none.
type Options struct {
	// Exposure is in stops.
	Exposure float64
	// Saturation multiplies C*ab; nil leaves it.
	Saturation *float64
	// RollOff darkens colours whose highest linear RGB value is above 0.8, smoothly and keeping their chromaticity,
	// so that none reaches 1.
	RollOff bool
	// CompressGamut brings every chroma within BT.709, keeping L* and hue.
	CompressGamut bool
	// Knee, from 0 to 1, replaces the one found from the histogram.
	Knee *float64
}

// Any reports whether there is any step to take.
func (o Options) Any() bool {
	return o.Exposure != 0 || o.Saturation != nil || o.RollOff || o.CompressGamut
}

// String names the steps.
func (o Options) String() string {
	var steps []string
	if o.Exposure != 0 {
		steps = append(steps, fmt.Sprintf("exposure %+g stops", o.Exposure))
	}
	if o.Saturation != nil {
		steps = append(steps, fmt.Sprintf("saturation x %g", *o.Saturation))
	}
	if o.RollOff {
		steps = append(steps, "roll-off")
	}
	if o.CompressGamut {
		steps = append(steps, "gamut compression")
	}
	return strings.Join(steps, ", ")
}

// Check refuses options that are out of range.
func (o Options) Check() error {
	const maxStops, maxSaturation = 30, 10
	switch {
	case !(math.Abs(o.Exposure) <= maxStops):
		return errors.New("the exposure must be within 30 stops")
	case o.Saturation != nil && !(*o.Saturation >= 0 && *o.Saturation <= maxSaturation):
		return errors.New("the saturation must be from 0 to 10")
	case o.Knee != nil && (!o.CompressGamut || !(*o.Knee >= 0 && *o.Knee < 1)):
		return errors.New("a knee belongs to gamut compression, and must be at least 0 and below 1")
	}
	return nil
}

// Rendering is an image with its look. It is computed as it is read.
type Rendering struct {
	src      raster.Source
	options  Options
	relative [9]float32
	// Curve is nil unless the gamut is compressed.
	Curve *Curve
	// clipped has a count for each row, so that reading a row twice counts it once.
	clipped, aboveWhite []atomic.Int32
	scratch             sync.Pool
}

// White returns the white of a rendering: BT.709's, with Y = 100.
func White() colorimetry.XYZ { return colorimetry.SRGB().White.XYZ(100) }

// Apply adapts an image from its white to [White] and gives it a look. Gamut compression reads the image once beforehand.
func Apply(ctx context.Context, img *xyzimage.Image, adaptation colorimetry.Adaptation, options Options) (*Rendering, error) {
	if err := options.Check(); err != nil {
		return nil, err
	}
	white := White()
	gain := math.Exp2(options.Exposure)
	r := &Rendering{src: img.Source, options: options, clipped: make([]atomic.Int32, img.Shape().Height)}
	r.aboveWhite = make([]atomic.Int32, img.Shape().Height)
	scale := colorimetry.Diagonal(gain/white[0], gain/white[1], gain/white[2])
	r.relative = scale.Mul(adaptation.Matrix(img.Metadata.White, white)).Float32()
	if options.CompressGamut {
		h, err := r.survey(ctx, img.Mask)
		if err != nil {
			return nil, err
		}
		r.Curve = h.curve(options.Knee)
	}
	return r, nil
}

// Clipped returns the number of pixels read so far whose L* compression could not keep, being above white or below black.
func (r *Rendering) Clipped() (count int) {
	for y := range r.clipped {
		count += int(r.clipped[y].Load())
	}
	return count
}

// AboveWhite returns how many of those were clearly above white, which [Options.RollOff] would have saved.
func (r *Rendering) AboveWhite() (count int) {
	for y := range r.aboveWhite {
		count += int(r.aboveWhite[y].Load())
	}
	return count
}

// Shape implements [raster.Source].
func (r *Rendering) Shape() raster.Shape { return r.src.Shape() }

// rows are one row of relative colours, X/Xn, Y/Yn and Z/Zn, and of their CIELAB.
type rows struct{ relative, lab *[3][]float32 }

// eachRow reads a band into pixels, and calls use with each row as it is before gamut compression.
func (r *Rendering) eachRow(y0, y1 int, pixels []float32, use func(y int, row *rows)) error {
	width := r.Shape().Width
	row, ok := r.scratch.Get().(*rows)
	if !ok {
		row = &rows{relative: kernel.NewRows3(width), lab: kernel.NewRows3(width)}
	}
	defer r.scratch.Put(row)
	if err := r.src.ReadRows(y0, y1, pixels); err != nil {
		return err
	}
	for y := y0; y < y1; y++ {
		kernel.Transform3(row.relative, pixels[(y-y0)*3*width:], &r.relative)
		if r.options.Saturation != nil {
			row.findLab()
			row.saturate(*r.options.Saturation)
		}
		if r.options.RollOff {
			row.rollOff()
		}
		if r.options.CompressGamut {
			row.findLab()
		}
		use(y, row)
	}
	return nil
}

// ReadRows implements [raster.Source].
func (r *Rendering) ReadRows(y0, y1 int, dst []float32) error {
	white, n := White(), r.Shape().RowLen()
	return r.eachRow(y0, y1, dst, func(y int, row *rows) {
		if r.Curve != nil {
			r.aboveWhite[y].Store(row.countAboveWhite())
			r.clipped[y].Store(int32(row.compress(r.Curve)))
		}
		for c, plane := range row.relative {
			kernel.Mix(plane, row.relative[c:c+1], []float32{float32(white[c])}, 0)
		}
		kernel.Interleave3(dst[(y-y0)*n:][:n], row.relative)
	})
}

func (r *rows) findLab() {
	for c, plane := range r.relative {
		copy(r.lab[c], plane)
	}
	kernel.Lab(r.lab)
}

func (r *rows) at(x int) colorimetry.XYZ {
	return colorimetry.XYZ{float64(r.relative[0][x]), float64(r.relative[1][x]), float64(r.relative[2][x])}
}

func (r *rows) set(x int, c colorimetry.XYZ) {
	r.relative[0][x] = float32(c[0])
	r.relative[1][x] = float32(c[1])
	r.relative[2][x] = float32(c[2])
}

func (r *rows) countAboveWhite() (count int32) {
	const beyondNoise = 1.05 // of the white plate itself
	for _, y := range r.relative[1] {
		if y > beyondNoise {
			count++
		}
	}
	return count
}

func (r *rows) saturate(factor float64) {
	for x := range r.lab[0] {
		ray, chroma := r.ray(x)
		r.set(x, ray.at(factor*chroma))
	}
}

func (r *rows) rollOff() {
	curve := Curve{Knee: 0.8, Highest: math.Inf(1)}
	for x := range r.relative[0] {
		c := r.at(x)
		rgb := toRGB.Apply(c)
		top := max(rgb[0], rgb[1], rgb[2])
		if top > curve.Knee {
			r.set(x, c.Scale(curve.At(top)/top))
		}
	}
}
