package linear_test

import (
	"context"
	"fmt"
	"log"

	"github.com/tristim/tristim/capture"
	"github.com/tristim/tristim/capture/linear"
)

// The linear, aligned channels of a shoot, for a program that has its own way from filters to colour.
func ExampleOpen() {
	ctx := context.Background()
	shoot, err := capture.Open("../../pipeline/testdata/scene")
	if err != nil {
		log.Fatal(err)
	}
	channels, err := linear.Open(ctx, shoot)
	if err != nil {
		log.Fatal(err)
	}
	defer channels.Close()
	plate, _, err := channels.Load(ctx, shoot.WhitePlate.Region)
	if err != nil {
		log.Panic(err)
	}
	fmt.Printf("%dx%d pixels of %v\n", plate.Width, plate.Height, channels.Filters)
	// Output: 18x18 pixels of [R G B]
}
