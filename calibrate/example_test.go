package calibrate_test

import (
	"context"
	"fmt"
	"log"

	"github.com/tristim/tristim/calibrate"
)

func ExampleFromShoot() {
	options := calibrate.Options{Method: calibrate.Perceptual}
	c, err := calibrate.FromShoot(context.Background(), "../pipeline/testdata/charts", options)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(c.Filters, c.Errors.Patches, "patches")
	fmt.Printf("leave-one-out CIEDE2000: %.1f\n", c.CrossValidated.DeltaE00.Mean)
	// Output:
	// [R G B] 24 patches
	// leave-one-out CIEDE2000: 0.3
}
