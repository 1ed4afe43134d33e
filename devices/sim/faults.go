package sim

import "math"

// Faults are those of an ordinary lens and sensor. The zero value is a camera without them.
// The seed chooses the size of each within the range given. Lengths in pixels are for an image of 800x600.
type Faults struct {
	// Distortion makes every filter but the first tilt and bend the picture, by 2 to 3 pixels in the worst corner beyond
	// the best shift and scale. The wheel stops a little differently after each move, which shifts the picture by up to
	// 0.4 pixels each way and alters the tilt. All of it grows in proportion to the image.
	Distortion bool
	// Defocus blurs R by a Gaussian of about 0.8 pixels and B by one of about 1.4, while G is in focus. It grows with the
	// square root of the image's width, since a finer sensor is given a better lens.
	Defocus bool
	// Glare scatters 2.5 to 4.5 % of the light, differently for each filter, into a halo that falls off as a power of
	// the distance. No light comes from beyond the frame.
	Glare bool
	// Sag makes the sensor's response fall 2 to 3 % short of a straight line at full scale.
	Sag bool
}

// AllFaults returns every fault switched on.
func AllFaults() Faults { return Faults{Distortion: true, Defocus: true, Glare: true, Sag: true} }

// optics is what the lens does to the picture through one path, at one stop of the wheel.
type optics struct {
	moved displacement
	// blur is the standard deviation of the defocus, in pixels.
	blur  float64
	glare halo
}

// newOptics returns the optics of a filter's index or openPath, after the wheel has made a number of moves.
func newOptics(o Options, path int, scene string, moves uint64) optics {
	f := openSlot
	if path != openPath {
		f = filters[path]
	}
	result := optics{moved: f.displacement}
	// Each size is drawn whether or not its fault is on, so that one switch does not change another fault.
	random := newStream(o.Seed, lensFaults, uint64(path))
	tiltHeading := random.between(0, 360)
	bendSize, blurSize, glareSize := random.between(0.85, 1.15), random.between(0.93, 1.07), random.between(0.93, 1.07)
	if o.Faults.Distortion && f.bulge != 0 {
		const tiltAtCorner, stopShift, stopTilt = 1.8, 0.4, 0.15 // stage units
		stop := newStream(o.Seed, wheelStop, uint64(path), hashName(scene), moves)
		tilt := heading(tiltHeading).times(tiltAtCorner * bendSize).plus(stop.offset(stopTilt))
		result.moved.shift = result.moved.shift.plus(stop.offset(stopShift))
		result.moved.bend = bend{tilt: tilt, bulge: f.bulge * bendSize}
	}
	if o.Faults.Defocus {
		pixelsPerUnit := 1 / newView(o.Width, o.Height, displacement{}).pixel
		result.blur = f.defocus * blurSize * math.Sqrt(pixelsPerUnit)
	}
	if o.Faults.Glare {
		result.glare = f.glare
		result.glare.share *= glareSize
	}
	return result
}

// newSag returns the share by which the response falls short at full scale.
func newSag(o Options) float32 {
	if !o.Faults.Sag {
		return 0
	}
	random := newStream(o.Seed, sensorSag)
	return float32(random.between(0.021, 0.03))
}
