package pipeline_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"path/filepath"

	"github.com/tristim/tristim/calibrate"
	"github.com/tristim/tristim/pipeline"
	"github.com/tristim/tristim/pipeline/encoding"
	"github.com/tristim/tristim/pipeline/gamut"
	"github.com/tristim/tristim/pipeline/probe"
	"github.com/tristim/tristim/pipeline/xyzimage"
	"github.com/tristim/tristim/raster"
)

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

// From two shoot folders to a calibration, an XYZ image and its gamut.
func Example() {
	ctx := context.Background()
	out, err := os.MkdirTemp("", "example")
	check(err)
	defer func() { check(os.RemoveAll(out)) }()

	calibration, err := calibrate.FromShoot(ctx, "testdata/charts", calibrate.Options{})
	check(err)
	check(calibration.Save(filepath.Join(out, "cal.json")))

	scene, err := pipeline.Open(ctx, "testdata/scene", calibration, pipeline.Options{})
	check(err)
	defer scene.Close()
	check(xyzimage.Write(ctx, filepath.Join(out, "scene.tif"), scene.Image))

	colours, err := gamut.Measure(ctx, "scene", scene.Image, gamut.Options{})
	check(err)

	fmt.Println("passes:", calibration.Passes())
	fmt.Printf("white: %.0f cd/m², by %s\n", scene.Metadata.White[1], scene.Metadata.Calibration.File)
	fmt.Printf("beyond the optimal solid under %s: %.0f %%\n", colours.Illuminant, colours.BeyondOptimal)
	// Output:
	// passes: true
	// white: 300 cd/m², by cal.json
	// beyond the optimal solid under D50: 0 %
}

// A development is computed as it is read, so it can be probed or exported without an XYZ file in between.
func ExampleOpen() {
	ctx := context.Background()
	calibration, err := calibrate.FromShoot(ctx, "testdata/charts", calibrate.Options{})
	check(err)
	scene, err := pipeline.Open(ctx, "testdata/scene", calibration, pipeline.Options{})
	check(err)
	defer scene.Close()

	plate, err := probe.Read(ctx, scene, scene.Mask, scene.Metadata.White, raster.Region{172, 17, 12, 12})
	check(err)
	fmt.Printf("the plate has L* %.0f\n", plate.Lab[0])

	out, err := os.MkdirTemp("", "example")
	check(err)
	defer func() { check(os.RemoveAll(out)) }()
	_, err = encoding.Write(ctx, filepath.Join(out, "scene.exr"), scene.Image, "exr", encoding.Options{})
	check(err)
	fmt.Println(scene.Warnings())
	// Output:
	// the plate has L* 100
	// []
}
