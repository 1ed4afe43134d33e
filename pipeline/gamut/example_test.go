package gamut_test

import (
	"fmt"
	"log"

	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/pipeline/gamut"
)

func ExampleSolid_Contains() {
	light, err := colorimetry.Illuminant("D50")
	if err != nil {
		log.Fatal(err)
	}
	solid := gamut.NewSolid(light)
	// Two of the colours that Iwaki et al. found in real scenes.
	fmt.Println(solid.Contains(colorimetry.Lab{77.7, 38.1, -8.6}), solid.Contains(colorimetry.Lab{73.6, 89.1, 95.9}))
	// Output: true false
}

func ExampleSurvey() {
	survey, err := gamut.NewSurvey(gamut.Options{Illuminant: "C"})
	if err != nil {
		log.Fatal(err)
	}
	pointer, err := gamut.FindReference("pointer")
	if err != nil {
		log.Fatal(err)
	}
	if err := survey.AddReference(pointer); err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.1f %% of the optimal solid\n", survey.Result().Efficiency)
	// Output: 35.6 % of the optimal solid
}
