package specfile_test

import (
	"fmt"
	"log"

	"github.com/tristim/tristim/spectral/specfile"
)

func ExampleParse() {
	const table = "nm;Reflectance (%)\n400;10,5\n500;20\n600;48\n700;50\n"
	set, err := specfile.Parse("tile.csv", []byte(table))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s %.3f\n", set.Quantity, set.Samples[0].Values)
	// Output: reflectance [0.105 0.200 0.480 0.500]
}
