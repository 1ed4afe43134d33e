package sim

import (
	"math"

	"github.com/tristim/tristim/raster"
)

// Scenes are laid out on a stage of this size, x right and y down, which a view fits into the image.
const stageWidth, stageHeight = 800, 600

// vec is a position or a direction on the stage.
type vec struct{ x, y float64 }

func (a vec) plus(b vec) vec      { return vec{a.x + b.x, a.y + b.y} }
func (a vec) minus(b vec) vec     { return vec{a.x - b.x, a.y - b.y} }
func (a vec) times(k float64) vec { return vec{a.x * k, a.y * k} }
func (a vec) dot(b vec) float64   { return a.x*b.x + a.y*b.y }
func (a vec) length() float64     { return math.Sqrt(a.dot(a)) }
func (a vec) across() vec         { return vec{-a.y, a.x} }

// heading is the unit vector at an angle clockwise from the x axis.
func heading(degrees float64) vec {
	sin, cos := math.Sincos(degrees * math.Pi / 180)
	return vec{cos, sin}
}

// displacement is how a filter's wedge and thickness move the image: by a shift in stage units, and by a relative
// change of size and a rotation about the centre.
type displacement struct {
	shift         vec
	zoom, degrees float64
	bend          bend
}

// bend is how a filter distorts the picture. Both terms are what a corner of the image moves by, in stage units.
type bend struct {
	// tilt is the perspective of a filter that leans in that direction, and bulge the radial distortion.
	tilt  vec
	bulge float64
}

// reach is more than the farthest that any point of the image moves.
func (b bend) reach() float64 { return 2 * (b.tilt.length() + math.Abs(b.bulge)) }

// view is the similarity between an image and the stage, and the bend on top of it.
type view struct {
	width, height int
	origin        vec     // where pixel 0, 0 looks
	right         vec     // the step from a pixel to the next in its row
	pixel         float64 // the length of that step
	bend          bend
	axis          vec     // where the middle of the image looks
	perCorner     float64 // 1 over the distance from there to a corner
}

func newView(width, height int, d displacement) view {
	pixel := max(stageWidth/float64(width), stageHeight/float64(height)) / (1 + d.zoom)
	right := heading(-d.degrees).times(pixel)
	toCentre := right.times(float64(width-1) / 2).plus(right.across().times(float64(height-1) / 2))
	origin := vec{stageWidth / 2, stageHeight / 2}.minus(d.shift).minus(toCentre)
	return view{
		width: width, height: height, origin: origin, right: right, pixel: pixel,
		bend: d.bend, axis: origin.plus(toCentre), perCorner: 1 / toCentre.length(),
	}
}

// bent returns where a pixel looks that would look at p without the bend.
func (v *view) bent(p vec) vec {
	if v.bend == (bend{}) {
		return p
	}
	offset := p.minus(v.axis)
	field := offset.times(v.perCorner)
	radial := 1 + v.bend.bulge*v.perCorner*field.dot(field)
	depth := 1 + v.bend.tilt.dot(field)*v.perCorner
	return v.axis.plus(offset.times(radial / depth))
}

func (v view) toStage(p raster.Point) vec {
	return v.origin.plus(v.right.times(p[0])).plus(v.right.across().times(p[1]))
}

func (v view) toImage(p vec) raster.Point {
	offset := p.minus(v.origin).times(1 / (v.pixel * v.pixel))
	return raster.Point{offset.dot(v.right), offset.dot(v.right.across())}
}

// footprint returns a region of the image that holds every pixel that a box touches.
func (v view) footprint(b box) raster.Region {
	margin := vec{v.bend.reach(), v.bend.reach()}
	b = box{min: b.min.minus(margin), max: b.max.plus(margin)}
	x0, y0, x1, y1 := math.Inf(1), math.Inf(1), math.Inf(-1), math.Inf(-1)
	for _, corner := range []vec{b.min, {b.max.x, b.min.y}, b.max, {b.min.x, b.max.y}} {
		p := v.toImage(corner)
		x0, y0, x1, y1 = min(x0, p[0]), min(y0, p[1]), max(x1, p[0]), max(y1, p[1])
	}
	left, top := int(max(x0-1, 0)), int(max(y0-1, 0))
	right, bottom := int(min(x1+2, float64(v.width))), int(min(y1+2, float64(v.height)))
	return raster.Region{left, top, max(right-left, 0), max(bottom-top, 0)}
}
