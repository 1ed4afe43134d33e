package station

import (
	"testing"

	"github.com/tristim/tristim/cmd/tristim/internal/ops/gamutop"
	"github.com/tristim/tristim/internal/expect"
)

func TestNoGamutOverwritesAnother(t *testing.T) {
	names := map[string]bool{}
	for _, images := range [][]string{{"A"}, {"A", "B"}, {"A", "C"}, {"A+1"}, {"A", "B", "C"}, {"A", "B C"}} {
		for _, request := range []gamutop.Request{{}, {Illuminant: "D65"}, {Adaptation: "none"}} {
			names[gamutName(images, request)] = true
		}
	}
	expect.Equal(t, "names", len(names), 18)
	expect.Equal(t, "the plain name", gamutName([]string{"A"}, gamutop.Request{}), "A")
}
