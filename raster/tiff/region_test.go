package tiff

import (
	"path/filepath"
	"testing"

	"github.com/tristim/tristim/internal/expect"
	"github.com/tristim/tristim/raster"
)

func TestARegionIsThatPartOfNarrowAndOfWideRows(t *testing.T) {
	const height = 70
	for _, width := range []int{50, maxBridgedRow / 2, maxBridgedRow} {
		counts := make([]uint16, width*height)
		for i := range counts {
			counts[i] = uint16(i % 65521)
		}
		path := filepath.Join(t.TempDir(), "frame.tif")
		expect.NoError(t, WriteGrey16(path, width, height, counts))
		page := openFile(t, path, 0)

		const left, top, side = 30, 3, 20
		got := make([]float32, side*(height-top))
		expect.NoError(t, page.ReadRegion(raster.Region{width - left, top, side, height - top}, got))
		for i, v := range got {
			if want := counts[(top+i/side)*width+width-left+i%side]; v != float32(want) {
				t.Fatalf("width %d: sample %d is %g, want %d", width, i, v, want)
			}
		}
	}
}
