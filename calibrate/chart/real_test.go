package chart

import (
	"encoding/json"
	"errors"
	"image"
	_ "image/jpeg"
	_ "image/png"
	"os"
	"path/filepath"
	"slices"
	"testing"

	_ "golang.org/x/image/tiff"

	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/internal/testenv"
	"github.com/tristim/tristim/raster"
)

var classic = Layout{Name: colorChecker24, Rows: 4, Columns: 6}

func decode(t *testing.T, path string) image.Image {
	t.Helper()
	file, err := os.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	picture, _, err := image.Decode(file)
	if err != nil {
		t.Fatal(err)
	}
	return picture
}

func photograph(t *testing.T, path string) *raster.Image {
	t.Helper()
	var linear [256]float32
	for i := range linear {
		linear[i] = float32(colorimetry.DecodeSRGB(float64(i) / 255))
	}
	picture := decode(t, path)
	img := raster.New(picture.Bounds().Dx(), picture.Bounds().Dy(), 3)
	for i := range img.Width * img.Height {
		r, g, b, _ := picture.At(i%img.Width, i/img.Width).RGBA()
		img.Pix[3*i], img.Pix[3*i+1], img.Pix[3*i+2] = linear[r>>8], linear[g>>8], linear[b>>8]
	}
	return img
}

// rawFrames stacks frames as they are: not aligned, and with their dark level and vignetting.
func rawFrames(t *testing.T, shoot, pattern string) *raster.Image {
	t.Helper()
	paths, err := filepath.Glob(filepath.Join(testenv.Data(t, "shoots", shoot), pattern))
	if err != nil || len(paths) == 0 {
		t.Fatalf("no frames in %s: %v", shoot, err)
	}
	var img *raster.Image
	for c, path := range paths {
		frame := decode(t, path)
		if img == nil {
			img = raster.New(frame.Bounds().Dx(), frame.Bounds().Dy(), len(paths))
		}
		for i := range img.Width * img.Height {
			v, _, _, _ := frame.At(i%img.Width, i/img.Width).RGBA()
			img.Pix[i*img.Channels+c] = float32(v)
		}
	}
	return img
}

// turn rotates an image and points on it clockwise by 90°.
func turn(img *raster.Image, points []raster.Point) (*raster.Image, []raster.Point) {
	turned := raster.New(img.Height, img.Width, img.Channels)
	for y := range img.Height {
		for x := range img.Width {
			copy(turned.Pixel(img.Height-1-y, x), img.Pixel(x, y))
		}
	}
	var moved []raster.Point
	for _, p := range points {
		moved = append(moved, raster.Point{float64(img.Height-1) - p[1], p[0]})
	}
	return turned, moved
}

// worstOffset returns the greatest distance, in pitches, of a found centre from where corners put it.
func worstOffset(t *testing.T, found *Grid, corners []raster.Point) float64 {
	t.Helper()
	want, err := FromCorners(found.Layout, corners)
	if err != nil {
		t.Fatal(err)
	}
	var worst float64
	for i, centre := range found.Centres {
		if !found.Missing[i] {
			u, v := want.toImage.steps(found.Layout.position(i))
			worst = max(worst, vec(centre).sub(vec(want.Centres[i])).inBasis(u, v).length())
		}
	}
	return worst
}

func missingPatches(g *Grid) []int {
	var numbers []int
	for i, missing := range g.Missing {
		if missing {
			numbers = append(numbers, i+1)
		}
	}
	return numbers
}

// expectChart checks the centres to a tolerance in pitches, and the numbers of the missing patches.
func expectChart(t *testing.T, img *raster.Image, corners []raster.Point, tolerance float64, missing ...int) {
	t.Helper()
	found, err := Find(t.Context(), img, classic)
	if err != nil {
		t.Error(err)
		return
	}
	offset := worstOffset(t, found, corners)
	t.Logf("worst centre %.3f pitches off", offset)
	if offset > tolerance || !slices.Equal(missingPatches(found), missing) {
		t.Errorf("corners %.1f, want %.1f; missing %v", found.Corners, corners, missingPatches(found))
	}
}

func expectNone(t *testing.T, img *raster.Image) error {
	t.Helper()
	found, err := Find(t.Context(), img, classic)
	if !errors.Is(err, ErrNotFound) {
		t.Fatalf("got %+v, %v; want ErrNotFound", found, err)
	}
	return err
}

func TestFindInPhotographs(t *testing.T) {
	text, err := os.ReadFile(testenv.Data(t, "charts", "corners.json"))
	if err != nil {
		t.Fatal(err)
	}
	var labels map[string][]raster.Point
	if err := json.Unmarshal(text, &labels); err != nil {
		t.Fatal(err)
	}
	for name, corners := range labels {
		t.Run(name, func(t *testing.T) {
			img := photograph(t, testenv.Data(t, "charts", name))
			expectChart(t, img, corners, 0.25)
			for range 2 {
				img, corners = turn(img, corners)
				expectChart(t, img, corners, 0.25)
			}
		})
	}
}

func TestFindNothingInChartlessPictures(t *testing.T) {
	for _, name := range []string{"plates/cathedral.jpg", "plates/monastery.jpg", "frames/IMG_0000_1.tif"} {
		t.Run(name, func(t *testing.T) { _ = expectNone(t, photograph(t, testenv.Data(t, name))) })
	}
}

// The corners of the cropped and the covered chart are earlier results, checked on an overlay.
func TestFindInPartlyHiddenPhotographs(t *testing.T) {
	expectChart(t, photograph(t, testenv.Data(t, "charts", "plantcv_source2_img.png")),
		[]raster.Point{{255, 167}, {253, 366}, {134, 365}, {136, 166}}, 0.25, 5, 6, 11, 12, 17, 18, 23, 24)
	expectChart(t, photograph(t, testenv.Data(t, "charts", "plantcv_partial_card_rgb.png")),
		[]raster.Point{{563, 377}, {551, 819}, {275, 816}, {288, 383}}, 0.25, 1, 7, 8, 13, 14, 19, 20, 21)
}

// The corners of led-12band come with the data; the others are earlier results, checked on an overlay.
func TestFindInShoots(t *testing.T) {
	for _, shoot := range []struct {
		name, frames string
		corners      []raster.Point
	}{
		{"led-12band", "*.png", []raster.Point{{486, 323}, {140, 343}, {122, 132}, {468, 107}}},
		{"toys-7band", "*.png", []raster.Point{{133, 328}, {369, 326}, {370, 463}, {136, 467}}},
		{"chart", "[RGB]1.tif", []raster.Point{{93, 70}, {470, 88}, {463, 312}, {81, 300}}},
		{"toys", "[RGB]1.tif", []raster.Point{{166, 361}, {402, 358}, {403, 495}, {169, 499}}},
	} {
		t.Run(shoot.name, func(t *testing.T) { expectChart(t, rawFrames(t, shoot.name, shoot.frames), shoot.corners, 0.1) })
	}
}
