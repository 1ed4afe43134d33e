package colorimetry_test

import (
	"testing"

	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/internal/expect"
)

func TestWideRGBSpacesGiveTheirPublishedMatrices(t *testing.T) {
	for _, c := range []struct {
		source string
		space  colorimetry.RGBSpace
		want   colorimetry.Matrix
	}{{
		source: "Adobe RGB (1998) Color Image Encoding",
		space:  colorimetry.AdobeRGB(),
		want:   colorimetry.Matrix{{0.57667, 0.18556, 0.18823}, {0.29734, 0.62736, 0.07529}, {0.02703, 0.07069, 0.99134}},
	}, {
		source: "CSS Color 4, display-p3",
		space:  colorimetry.DisplayP3(),
		want:   colorimetry.Matrix{{0.48657, 0.26567, 0.19822}, {0.22897, 0.69174, 0.07929}, {0, 0.04511, 1.04394}},
	}, {
		source: "CSS Color 4, rec2020",
		space:  colorimetry.BT2020(),
		want:   colorimetry.Matrix{{0.63696, 0.14462, 0.16888}, {0.26270, 0.67800, 0.05930}, {0, 0.02807, 1.06099}},
	}} {
		for row, got := range c.space.ToXYZ() {
			expect.AllNear(t, c.source, got[:], c.want[row][:], 1e-5)
		}
	}
}
