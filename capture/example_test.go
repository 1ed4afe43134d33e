package capture_test

import (
	"fmt"
	"log"

	"github.com/tristim/tristim/capture"
)

func ExampleOpen() {
	shoot, err := capture.Open("../pipeline/testdata/scene")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(shoot.Filters(), len(shoot.FramesOf(capture.Dark, "")), "darks; plate at", shoot.WhitePlate.Region)
	// Output: [R G B] 2 darks; plate at [169, 14, 18, 18]
}
