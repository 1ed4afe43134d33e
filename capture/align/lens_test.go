package align_test

import (
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"testing"

	"github.com/tristim/tristim/capture/align"
	check "github.com/tristim/tristim/internal/expect"
	"github.com/tristim/tristim/internal/robust"
	"github.com/tristim/tristim/raster"
)

// lens is one filter's faults, written as a homography after a radial distortion about a point off the centre,
// and so not in the terms that are fitted. Each is in pixels at the frame's corners.
type lens struct {
	shift, tilt, axis complex128
	barrel, sigma     float64
}

// sees returns the place in the scene that a place in the frame shows.
func (l lens) sees(p, centre complex128) complex128 {
	radius := cmplx.Abs(centre)
	u := (p - centre) / complex(radius, 0)
	arm := u - l.axis/complex(radius, 0)
	u += arm * complex(l.barrel/radius*real(arm*cmplx.Conj(arm)), 0)
	u /= complex(1+real(u*cmplx.Conj(l.tilt))/radius, 0)
	return centre + u*complex(radius, 0) - l.shift
}

// shootThrough renders a frame for each lens, with shot noise.
func shootThrough(s scene, width, height int, lenses ...lens) []raster.Source {
	const electrons = 10000 // at a level of 1
	centre := complex(float64(width-1)/2, float64(height-1)/2)
	var frames []raster.Source
	for filter, l := range lenses {
		img := raster.New(width, height, 1)
		for i := range img.Pix {
			img.Pix[i] = float32(s(l.sees(complex(float64(i%width), float64(i/width)), centre), filter))
		}
		img = transposedBlur(transposedBlur(img, l.sigma), l.sigma)
		random := rand.New(rand.NewPCG(7, uint64(filter)))
		for i, v := range img.Pix {
			img.Pix[i] += float32(random.NormFloat64() * math.Sqrt(float64(v)/electrons))
		}
		frames = append(frames, img)
	}
	return frames
}

func transposedBlur(img *raster.Image, sigma float64) *raster.Image {
	reach := int(4 * sigma)
	var taps []float32
	var total float32
	for k := -reach; k <= reach; k++ {
		taps = append(taps, float32(math.Exp(-float64(k*k)/(2*sigma*sigma+1e-9))))
		total += taps[len(taps)-1]
	}
	out := raster.New(img.Height, img.Width, 1)
	for y := range img.Height {
		row := img.Row(y)
		for x := range row {
			for k, tap := range taps {
				out.Pix[x*img.Height+y] += tap / total * row[min(max(x+k-reach, 0), len(row)-1)]
			}
		}
	}
	return out
}

// misplacement returns the most pixels by which a result misses the truth, over the whole frame.
func misplacement(r align.Result, l lens, shape raster.Shape) (worst float64) {
	centre := complex(float64(shape.Width-1)/2, float64(shape.Height-1)/2)
	for i := range 81 {
		p := complex(real(centre)*float64(i%9)/4, imag(centre)*float64(i/9)/4)
		worst = max(worst, cmplx.Abs(l.sees(complex(r.Transform.Source(real(p), imag(p))), centre)-p))
	}
	return worst
}

func register(t testing.TB, frames []raster.Source, options align.Options) []align.Result {
	t.Helper()
	results, err := align.Register(t.Context(), frames, options)
	check.NoError(t, err)
	return results
}

var (
	barrel     = lens{shift: 2.3 - 1.1i, tilt: 1.2 + 0.8i, barrel: 2.5, sigma: 1.4}
	pincushion = lens{shift: -3.4 + 0.6i, tilt: -0.9 + 1.5i, axis: 30 - 20i, barrel: -3, sigma: 0.8}
)

func TestFindsDistortionAndFocus(t *testing.T) {
	for name, s := range map[string]scene{"patches": patches(1, 45), "texture": texture(2, 5)} {
		lenses := []lens{{}, barrel, pincushion}
		frames := shootThrough(s, 640, 480, lenses...)
		for i, r := range register(t, frames, align.Options{})[1:] {
			l, what := lenses[i+1], fmt.Sprint(name, " ", i+1)
			check.AtMost(t, what+" misplacement", misplacement(r, l, frames[0].Shape()), 0.15)
			check.Near(t, what+" blur", r.Focus.Blur, l.sigma*l.sigma, 0.06)
			check.AtMost(t, what+" residual", r.Residual.Median, 0.05)
		}
	}
}

func TestFindsAFirstFrameThatIsTheSofter(t *testing.T) {
	r := register(t, shootThrough(patches(3, 45), 480, 360, lens{sigma: 1.5}, lens{shift: 1.3, sigma: 0.9}), align.Options{})[1]
	check.Near(t, "blur", r.Focus.Blur, 0.9*0.9-1.5*1.5, 0.06)
}

func TestLargeFramesWithLargeFaults(t *testing.T) {
	l := lens{shift: 12 - 7i, tilt: 4 - 3i, barrel: 9, sigma: 4}
	frames := shootThrough(patches(4, 120), 1800, 1100, lens{}, l)
	r := register(t, frames, align.Options{})[1]
	check.AtMost(t, "misplacement", misplacement(r, l, frames[0].Shape()), 0.3)
	check.Near(t, "blur", r.Focus.Blur, 16, 0.6)
}

func TestInventsNothingForAPerfectLens(t *testing.T) {
	for seed := range 6 {
		s := patches(seed, 40)
		if seed%2 == 1 {
			s = texture(seed, 6)
		}
		r := register(t, shootThrough(s, 480, 360, lens{sigma: 0.8}, lens{shift: 1.7 - 0.4i, sigma: 0.8}), align.Options{})[1]
		check.Equal(t, fmt.Sprintf("%+v is plain", r.Model()), r.Confident && r.Model().IsPlain(), true)
	}
}

func TestResidualsTellWhatAFitLeaves(t *testing.T) {
	frames := shootThrough(patches(5, 45), 640, 480, lens{}, lens{barrel: 4})
	plain := register(t, frames, align.Options{Plain: true})[1]
	check.Equal(t, "bent", plain.Transform.IsBent(), false)
	var truth []float64
	for i := range 15 * 11 {
		p := complex(40+40*float64(i%15), 40+40*float64(i/15))
		truth = append(truth, cmplx.Abs(lens{barrel: 4}.sees(complex(plain.Transform.Source(real(p), imag(p))), 319.5+239.5i)-p))
	}
	check.Near(t, "median after a similarity", plain.Residual.Median, robust.Median(truth), 0.05)
	check.Near(t, "worst after a similarity", plain.Residual.Worst, robust.Quantile(truth, 0.95), 0.3)

	unmoved := register(t, shootThrough(patches(5, 45), 320, 240, lens{}, lens{shift: 0.9 + 1.2i}), align.Options{Unmoved: true})[1]
	check.Equal(t, "left as it lies", unmoved.Transform.IsIdentity(), true)
	check.Near(t, "median of a frame left as it lies", unmoved.Residual.Median, 1.5, 0.05)
	far := register(t, shootThrough(texture(5, 3), 320, 240, lens{}, lens{shift: 12 + 9i}), align.Options{Unmoved: true})[1]
	check.Near(t, "median of one that lies beyond the tiles' reach", far.Residual.Median, 15, 0.05)
}

func TestAPartThatMovesIsReportedAndNotBentTo(t *testing.T) {
	still := patches(7, 40)
	s := func(p complex128, filter int) float64 {
		if real(p) < 110 {
			p += complex(1.5*float64(filter), 0)
		}
		return still(p, filter)
	}
	l := lens{shift: 3.3 + 1.2i}
	frames := shootThrough(s, 480, 360, lens{}, l)
	r := register(t, frames, align.Options{})[1]
	check.AtMost(t, "misplacement", misplacement(r, l, frames[0].Shape()), 0.05)
	check.Near(t, "worst residual", r.Residual.Worst, 1.5, 0.1)
	check.Equal(t, "warnings", len(r.Residual.Warnings("G", "")), 1)
}

func TestASceneWithFewEdgesCorrectsWhatIsKnown(t *testing.T) {
	const width, height = 640, 480
	var known []*align.Model
	for _, r := range register(t, shootThrough(patches(1, 45), width, height, lens{}, barrel), align.Options{}) {
		known = append(known, new(r.Model()))
	}
	plate := func(p complex128, _ int) float64 {
		p -= 500 + 110i
		return 0.1 + 0.8*edge(35-math.Abs(real(p)))*edge(35-math.Abs(imag(p)))
	}
	stopped := barrel
	stopped.shift += 0.6 - 0.8i
	frames := shootThrough(plate, width, height, lens{}, stopped)
	r := register(t, frames, align.Options{Known: known})[1]
	check.AtMost(t, "misplacement", misplacement(r, stopped, frames[0].Shape()), 0.2)
	check.Near(t, "blur", r.Focus.Blur, 1.4*1.4, 0.06)

	blank := register(t, shootThrough(func(complex128, int) float64 { return 0.5 }, width, height, lens{}, stopped), align.Options{Known: known})[1]
	check.Equal(t, "confident of a blank wall", blank.Confident, false)
	check.AtMost(t, "misplacement on a blank wall", misplacement(blank, barrel, frames[0].Shape()), 0.15)
}

func TestASceneOverrulesWhatIsWronglyKnown(t *testing.T) {
	wrong := []*align.Model{{}, {Radial: [2]float64{2}, Perspective: [2]float64{1, -1}, Blur: -1}}
	frames := shootThrough(patches(2, 45), 640, 480, lens{}, barrel)
	r := register(t, frames, align.Options{Known: wrong})[1]
	check.AtMost(t, "misplacement", misplacement(r, barrel, frames[0].Shape()), 0.15)
	check.Near(t, "blur", r.Focus.Blur, 1.4*1.4, 0.06)

	_, err := align.Register(t.Context(), frames, align.Options{Known: []*align.Model{{}, {Blur: 1e12}}})
	check.Error(t, err, "larger than any lens")
}

func TestAPictureWithItsOwnFringesDoesNotOverruleWhatIsKnown(t *testing.T) {
	const width, height = 640, 480
	var known []*align.Model
	for _, r := range register(t, shootThrough(patches(1, 45), width, height, lens{}, barrel), align.Options{}) {
		known = append(known, new(r.Model()))
	}
	square := func(p complex128, half float64) float64 {
		return edge(half-math.Abs(real(p))) * edge(half-math.Abs(imag(p)))
	}
	shared, own := texture(3, 5), texture(4, 5)
	s := func(p complex128, filter int) float64 {
		inPicture := p - (240 + 240i)
		fringed := inPicture * complex(1+0.0006*float64(filter), 0) // 0.13 pixels at the picture's edge
		picture := 0.2 * (shared(fringed, 0) + 0.12*float64(filter)*own(fringed, 0))
		return 0.05 + square(inPicture, 215)*picture + 0.9*square(p-(550+90i), 40)
	}
	frames := shootThrough(s, width, height, lens{}, barrel)
	r := register(t, frames, align.Options{Known: known})[1]
	check.AtMost(t, "misplacement", misplacement(r, barrel, frames[0].Shape()), 0.1)
}

func TestLargeFramesOfAKnownLensAreReadLess(t *testing.T) {
	l := lens{shift: 12 - 7i, tilt: 4 - 3i, barrel: 9, sigma: 1.2}
	frames := shootThrough(patches(4, 120), 1800, 1100, lens{}, l)
	rowsRead := func(options align.Options) (align.Result, int64) {
		second := &counted{Image: frames[1].(*raster.Image)}
		return register(t, []raster.Source{frames[0], second}, options)[1], second.rows.Load()
	}
	first, unknown := rowsRead(align.Options{})
	known := first.Model()
	known.Offset[0] += 2
	again, confirmed := rowsRead(align.Options{Known: []*align.Model{{}, &known}})
	check.AtMost(t, "misplacement", misplacement(again, l, frames[0].Shape()), misplacement(first, l, frames[0].Shape())+0.03)
	check.AtMost(t, "share of the rows", float64(confirmed)/float64(unknown), 0.25)
}
